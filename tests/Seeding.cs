using CsCheck;

namespace BayesTucker;

internal static class Seeding
{
    /// <summary>The same cases in every run on one thread. CsCheck's own seed fixes only the first.</summary>
    public static Gen<T> Seeded<T>(this Gen<T> generator) => new FixedCases<T>(generator);

    private sealed class FixedCases<T>(Gen<T> generator) : Gen<T>
    {
        private readonly PCG _random = new(1, 2024);

        public override T Generate(PCG pcg, Size min, out Size size) => generator.Generate(_random, min, out size);
    }
}
