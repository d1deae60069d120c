using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>Keeps an autoregression's roots within the unit circle, so that no forecast explodes.</summary>
internal static class Stability
{
    // The power method runs this long, or for so many of the longest lag. Growth that it misses is too slow to matter.
    private const int FewestSteps = 1024;
    private const int FewestCycles = 8;
    private const int MostRounds = 20;

    // A random start has a part along every root, and the part along one on the circle would never shrink this far.
    private const double DiedOut = 1e-12;

    public static bool Holds(Autoregression model) => Growth(model, Steps(model)) <= 1 + (1.0 / Steps(model));

    /// <summary>Multiplying each Aₗ by ρˡ multiplies every root by ρ.</summary>
    public static void Enforce(Autoregression model)
    {
        int steps = Steps(model);
        for (int round = 0; round < MostRounds && Growth(model, steps) is > 1 and var growth; round++)
        {
            for (int k = 0; k < model.Lags.Length; k++)
            {
                Elementwise.Scale(Math.Pow((1 - (1.0 / steps)) / growth, model.Lags[k]), model.SlopesAt(k).Span);
            }
        }
    }

    private static int Steps(Autoregression model) => Math.Max(FewestSteps, FewestCycles * model.Lags[^1]);

    /// <summary>The factor by which a series without shocks grows in a step, in the long run, or 0 if it dies out.</summary>
    private static double Growth(Autoregression model, int steps)
    {
        int memory = model.Lags[^1] + 1, channels = model.Channels;
        var (random, recent, logGrowth, left) = (new Random(0), new MatrixView(memory, channels), 0.0, 1.0);
        foreach (ref double value in recent.Span)
        {
            value = random.NextDouble() - 0.5;
        }

        for (int t = 0; t < steps; t++)
        {
            var now = recent.Row(t % memory);
            now.Clear();
            for (int k = 0; k < model.Lags.Length; k++)
            {
                var past = recent.Row((t + memory - model.Lags[k]) % memory);
                for (int c = 0; c < channels; c++)
                {
                    Elementwise.AddScaled(past[c], model.Slopes.Row((k * channels) + c), now);
                }
            }

            if (t % Math.Max(1, memory / FewestCycles) == 0)
            {
                double size = Elementwise.Norm(recent.Span);
                left *= size;
                if (left < DiedOut)
                {
                    return 0;
                }

                Elementwise.Scale(1 / size, recent.Span);
                logGrowth += t >= steps / 2 ? Math.Log(size) : 0;
            }
        }

        return Math.Exp(logGrowth / (steps / 2));
    }
}
