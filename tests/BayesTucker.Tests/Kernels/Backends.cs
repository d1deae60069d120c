using System.Runtime.InteropServices;
using BayesTucker.Kernels;

namespace BayesTucker.Tests.Kernels;

internal static class Backends
{
    public static TheoryData<string> All => ["128", "256", "512", "Math.NET", "system", "MKL"];

    public static IBackend Create(string name, Workers workers = null)
    {
        workers ??= new Workers(1);
        return name switch
        {
            "Math.NET" => ComputeBackend.MathNet.Create(workers),
            "system" => System().Create(workers),
            "MKL" => Mkl().Create(workers),
            _ => new ManagedBackend(workers, int.Parse(name, null) / 64),
        };
    }

    private static ComputeBackend System()
    {
        Assert.SkipUnless(
            Lapack.UsualNames.Any(name => NativeLibrary.TryLoad(name, out _)), "Neither OpenBLAS nor mkl_rt is installed.");
        return ComputeBackend.Native();
    }

    private static ComputeBackend Mkl()
    {
        string path = Environment.GetEnvironmentVariable("BAYESTUCKER_MKL");
        Assert.SkipWhen(string.IsNullOrEmpty(path), "BAYESTUCKER_MKL does not name an MKL library.");
        return ComputeBackend.Native(path);
    }
}
