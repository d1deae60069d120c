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

    /// <inheritdoc/>
    public override string ToString() => _name;

    internal IBackend Create(Workers workers) => _create(workers);
}
