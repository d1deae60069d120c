using BayesTucker.Kernels;

namespace BayesTucker;

/// <summary>Where a fit's dense linear algebra runs.</summary>
public sealed class ComputeBackend
{
    private readonly string _name;
    private readonly Func<Workers, IBackend> _create;

    private ComputeBackend(string name, Func<Workers, IBackend> create) => (_name, _create) = (name, create);

    /// <summary>The library's own SIMD kernels. They need no native install, and no result depends on the thread count.</summary>
    public static ComputeBackend Managed { get; } = new("managed", workers => new ManagedBackend(workers, Simd.Lanes));

    /// <summary>
    /// The linear algebra provider that the application has made active in Math.NET Numerics, with that provider's threads.
    /// Every operand is copied on the way, because Math.NET takes only whole arrays.
    /// </summary>
    public static ComputeBackend MathNet { get; } = new("Math.NET", _ => new MathNetBackend());

    /// <summary>Intel MKL (<c>mkl_rt</c>) if the system's loader finds it, and otherwise OpenBLAS.</summary>
    /// <exception cref="DllNotFoundException">Neither is installed.</exception>
    public static ComputeBackend Native() => From(Lapack.Find(Lapack.UsualNames));

    /// <summary>
    /// A native library that exports BLAS and LAPACK by their Fortran names. It stays loaded until the process ends.
    /// </summary>
    /// <param name="path">The library's path, or a file name for the system's loader to look up.</param>
    /// <exception cref="DllNotFoundException">The library cannot be loaded, or lacks a routine.</exception>
    public static ComputeBackend Native(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return From(Lapack.Load(path));
    }

    /// <inheritdoc/>
    public override string ToString() => _name;

    internal IBackend Create(Workers workers) => _create(workers);

    private static ComputeBackend From(Lapack library) =>
        new($"native ({library.Name})", workers => new NativeBackend(library, workers.Count));
}
