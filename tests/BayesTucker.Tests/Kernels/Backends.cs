using BayesTucker.Kernels;

namespace BayesTucker.Tests.Kernels;

internal static class Backends
{
    public static TheoryData<string> All => ["128", "256", "512"];

    public static IBackend Create(string name, Workers workers = null) => new ManagedBackend(workers ?? new Workers(1), int.Parse(name, null) / 64);
}
