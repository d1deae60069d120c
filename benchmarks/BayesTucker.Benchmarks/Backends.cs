using System.Runtime.InteropServices;
using BayesTucker.Kernels;

namespace BayesTucker.Benchmarks;

/// <summary>The back ends that this machine can compare.</summary>
internal static class Backends
{
    public const string Managed = "managed";

    private const string OpenBlas = "OpenBLAS", Mkl = "MKL", MathNetMkl = "Math.NET MKL";

    private static readonly string? MklPath = Environment.GetEnvironmentVariable("BAYESTUCKER_MKL");
    private static readonly string? OpenBlasPath = Lapack.UsualNames.FirstOrDefault(
        name => name.Contains("openblas", StringComparison.Ordinal) && NativeLibrary.TryLoad(name, out _));

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate void SetThreads(int count);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate nint GetText();

    /// <summary>The managed back end, and then the others that are present.</summary>
    public static IEnumerable<string> Names
    {
        get
        {
            yield return Managed;
            if (OpenBlasPath is not null)
            {
                yield return OpenBlas;
            }

            if (!string.IsNullOrEmpty(MklPath))
            {
                yield return Mkl;
            }
#if MATHNET_MKL
            yield return MathNetMkl;
#endif
        }
    }

    /// <summary>Which libraries are compared, and which kernel OpenBLAS has picked.</summary>
    public static string Description =>
        (OpenBlasPath is null
            ? "OpenBLAS is not installed" : Marshal.PtrToStringAnsi(FromOpenBlas<GetText>("openblas_get_config")()))
        + (string.IsNullOrEmpty(MklPath)
            ? "; no MKL, since BAYESTUCKER_MKL is not set" : $"; MKL from {Path.GetFileName(MklPath)}");

    /// <summary>Gets a back end, and sets the threads of those that have one setting for the whole process.</summary>
    public static ComputeBackend Get(string name, int threads)
    {
        switch (name)
        {
            case OpenBlas:
                FromOpenBlas<SetThreads>("openblas_set_num_threads")(threads);
                return ComputeBackend.Native(OpenBlasPath!);
            case Mkl:
                return ComputeBackend.Native(MklPath!);
            case MathNetMkl:
                MathNet.Numerics.Control.UseNativeMKL();
                MathNet.Numerics.Control.MaxDegreeOfParallelism = threads;
                return ComputeBackend.MathNet;
            default:
                return ComputeBackend.Managed;
        }
    }

    private static T FromOpenBlas<T>(string symbol) =>
        Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(NativeLibrary.Load(OpenBlasPath!), symbol));
}
