using System.Runtime.InteropServices;

namespace BayesTucker.Kernels;

/// <summary>
/// The routines of a native BLAS and LAPACK, on column-major matrices, of which a symmetric one is its upper triangle.
/// Integers go by reference in 64 bits, which a little-endian library reads rightly whether its own have 32 or 64.
/// The trailing ones in each call are the lengths of the character arguments, which Fortran passes unseen.
/// </summary>
internal sealed unsafe class Lapack
{
    private readonly nint _gemm, _syrk, _potrf, _potri, _syevd, _setLocalThreads;

    private Lapack(string name, nint handle)
    {
        nint Optional(string symbol) => NativeLibrary.TryGetExport(handle, symbol, out nint address) ? address : 0;
        nint Routine(string routine) => Optional(routine + "_") is not 0 and var address ? address : Optional(routine);
        nint Required(string routine) => Routine(routine) is not 0 and var address ? address : throw new DllNotFoundException(
            $"The library '{name}' has no routine {routine}. " +
            "Give one that holds both BLAS and LAPACK, such as mkl_rt or OpenBLAS.");

        Name = name;
        (_gemm, _potrf, _potri, _syevd) = (Required("dgemm"), Required("dpotrf"), Required("dpotri"), Required("dsyevd"));
        (_syrk, _setLocalThreads) = (Routine("dsyrk"), Optional("MKL_Set_Num_Threads_Local"));
    }

    /// <summary>The file names of MKL and then of OpenBLAS on this system.</summary>
    public static string[] UsualNames =>
        OperatingSystem.IsWindows() ? ["mkl_rt.3.dll", "mkl_rt.2.dll", "mkl_rt.dll", "libopenblas.dll", "openblas.dll"]
        : OperatingSystem.IsMacOS()
            ? ["libmkl_rt.2.dylib", "libmkl_rt.dylib", "libopenblas.dylib", "/opt/homebrew/opt/openblas/lib/libopenblas.dylib"]
        : ["libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so", "libopenblas.so.0", "libopenblas.so"];

    public string Name { get; }

    public bool HasSyrk => _syrk != 0;

    public static Lapack Find(string[] names)
    {
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint handle))
            {
                return new Lapack(name, handle);
            }
        }

        throw new DllNotFoundException(
            $"No native BLAS was found under the names {string.Join(", ", names)}. " +
            "Install Intel MKL or OpenBLAS, give the library's path, or use the managed back end.");
    }

    public static Lapack Load(string path)
    {
        nint handle;
        try
        {
            handle = NativeLibrary.Load(File.Exists(path) ? Path.GetFullPath(path) : path);
        }
        catch (Exception cause) when (cause is DllNotFoundException or BadImageFormatException)
        {
            string reason = File.Exists(path)
                ? "it is no library for this system, or needs one that is absent"
                : "there is no such file";
            throw new DllNotFoundException($"The native BLAS '{path}' cannot be loaded: {reason}.", cause);
        }

        return new Lapack(path, handle);
    }

    /// <summary>
    /// Limits MKL's threads for calls from this thread, and returns the limit before. Other libraries have no such limit.
    /// </summary>
    public int LimitThreads(int count) => _setLocalThreads == 0 ? 0 : ((delegate* unmanaged<int, int>)_setLocalThreads)(count);

    /// <summary>C = op(A) op(B) + beta C.</summary>
    public void Gemm(
        bool transposeA, bool transposeB, long m, long n, long k, double* a, long lda, double* b, long ldb,
        double beta, double* c, long ldc)
    {
        byte opA = Operation(transposeA), opB = Operation(transposeB);
        double alpha = 1;
        ((delegate* unmanaged<byte*, byte*, long*, long*, long*, double*, double*, long*, double*, long*,
            double*, double*, long*, nint, nint, void>)_gemm)(
            &opA, &opB, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc, 1, 1);
    }

    /// <summary>C += op(A) op(A)ᵀ.</summary>
    public void Syrk(bool transpose, long n, long k, double* a, long lda, double* c, long ldc)
    {
        byte upper = (byte)'U', op = Operation(transpose);
        double one = 1;
        ((delegate* unmanaged<byte*, byte*, long*, long*, double*, double*, long*, double*, double*, long*,
            nint, nint, void>)_syrk)(
            &upper, &op, &n, &k, &one, a, &lda, &one, c, &ldc, 1, 1);
    }

    /// <summary>The Cholesky factor. Like the routines below, returns LAPACK's status, which is zero on success.</summary>
    public int Potrf(long n, double* a, long lda) => OnTriangle(_potrf, n, a, lda);

    /// <summary>The inverse from the Cholesky factor.</summary>
    public int Potri(long n, double* a, long lda) => OnTriangle(_potri, n, a, lda);

    /// <summary>Eigenvectors in columns, by rising eigenvalue. Sizes of −1 ask for the sizes of the work arrays.</summary>
    public int Syevd(long n, double* a, long lda, double* values, double* work, long workSize, long* integers, long integersSize)
    {
        byte vectors = (byte)'V', upper = (byte)'U';
        long status = 0;
        ((delegate* unmanaged<byte*, byte*, long*, double*, long*, double*, double*, long*, long*, long*,
            long*, nint, nint, void>)_syevd)(
            &vectors, &upper, &n, a, &lda, values, work, &workSize, integers, &integersSize, &status, 1, 1);
        return (int)status;
    }

    private static byte Operation(bool transpose) => (byte)(transpose ? 'T' : 'N');

    private static int OnTriangle(nint routine, long n, double* a, long lda)
    {
        byte upper = (byte)'U';
        long status = 0;
        ((delegate* unmanaged<byte*, long*, double*, long*, long*, nint, void>)routine)(&upper, &n, a, &lda, &status, 1);
        return (int)status;
    }
}
