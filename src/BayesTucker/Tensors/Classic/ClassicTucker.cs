using System.Numerics.Tensors;
using BayesTucker.Classic;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>
/// Least-squares Tucker decompositions of a tensor with no missing entries. Each factor has orthonormal columns, the
/// strongest first, and the largest entry of each column is positive.
/// </summary>
/// <example><code>
/// DenseTensor data = TensorFile.Read("clean.npy").ToDense();
/// HooiResult best = ClassicTucker.Hooi(data, rank: [3, 4, 5]);
/// Console.WriteLine(best.Reconstruct().RelativeError(data));
/// </code></example>
public static class ClassicTucker
{
    /// <summary>Two Gram matrices in turn resolve singular values to about 1e-12 of the largest; this leaves a margin.</summary>
    private const double SmallestTolerance = 1e-10;

    /// <summary>The relative rounding in a sum of squares, which is all the gain that an exact fit shows.</summary>
    private const double Rounding = 1e-14;

    /// <summary>Between this magnitude and its inverse, even sums of fourth powers neither overflow nor underflow.</summary>
    private const double SafeMagnitude = 1e30;

    /// <summary>The truncated higher-order SVD: each factor holds the leading singular vectors of one unfolding.</summary>
    /// <param name="tensor">Finite entries.</param>
    /// <param name="rank">The number of components in each mode, from 1 to the mode's size.</param>
    /// <param name="threads">The number of threads; by default, one per processor.</param>
    /// <param name="cancellation">Checked before each mode.</param>
    public static TuckerTensor Hosvd(
        DenseTensor tensor, int[] rank, int? threads = null, CancellationToken cancellation = default)
    {
        CheckRank(tensor, rank);
        var (x, unit) = InSafeUnit(tensor);
        using var workspace = Open(threads);
        var factors = new MatrixView[x.Order];
        for (int n = 0; n < x.Order; n++)
        {
            cancellation.ThrowIfCancellationRequested();
            factors[n] = ModeSubspace.Of(workspace, x, n, new Truncation(rank[n])).Basis;
        }

        return new TuckerTensor(Rescale(workspace.Project(x, factors), unit), factors);
    }

    /// <summary>
    /// The sequentially truncated HOSVD (ST-HOSVD), which shrinks each mode, from the first, before it turns to the next.
    /// </summary>
    /// <inheritdoc cref="Hosvd" path="/param"/>
    public static TuckerTensor SequentialHosvd(
        DenseTensor tensor, int[] rank, int? threads = null, CancellationToken cancellation = default)
    {
        CheckRank(tensor, rank);
        var (x, unit) = InSafeUnit(tensor);
        using var workspace = Open(threads);
        var (core, factors) = Shrink(workspace, x, rank, 0, cancellation);
        return new TuckerTensor(Rescale(core, unit), factors);
    }

    /// <summary>The sequentially truncated HOSVD (ST-HOSVD), at a rank that it chooses to meet a relative error.</summary>
    /// <param name="tensor">Finite entries.</param>
    /// <param name="tolerance">The largest ‖tensor − result‖ / ‖tensor‖ to allow, from 1e-10 to 1.</param>
    /// <param name="threads">The number of threads; by default, one per processor.</param>
    /// <param name="cancellation">Checked before each mode.</param>
    public static TuckerTensor SequentialHosvd(
        DenseTensor tensor, double tolerance, int? threads = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        if (tolerance is not (>= SmallestTolerance and < 1))
        {
            throw new ArgumentOutOfRangeException(
                nameof(tolerance),
                FormattableString.Invariant($"The tolerance is {tolerance}. ")
                + "Give a relative error of at least 1e-10 and below 1, or an array with one rank per mode.");
        }

        var (x, unit) = InSafeUnit(tensor);
        using var workspace = Open(threads);
        var (core, factors) = Shrink(workspace, x, null, tolerance * tolerance * Energy(x), cancellation);
        return new TuckerTensor(Rescale(core, unit), factors);
    }

    /// <summary>
    /// Higher-order orthogonal iteration (HOOI), which lowers the error of the ST-HOSVD towards a local minimum.
    /// </summary>
    /// <param name="tensor">Finite entries.</param>
    /// <param name="rank">The number of components in each mode, from 1 to the mode's size.</param>
    /// <param name="tolerance">It stops when a sweep lowers the squared error by less than this share of it.</param>
    /// <param name="maxIterations">The most sweeps to make.</param>
    /// <param name="threads">The number of threads; by default, one per processor.</param>
    /// <param name="cancellation">Checked before each mode of each sweep.</param>
    public static HooiResult Hooi(
        DenseTensor tensor,
        int[] rank,
        double tolerance = 1e-6,
        int maxIterations = 100,
        int? threads = null,
        CancellationToken cancellation = default)
    {
        CheckRank(tensor, rank);
        ArgumentOutOfRangeException.ThrowIfLessThan(tolerance, 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(maxIterations, 1);
        var (x, unit) = InSafeUnit(tensor);
        using var workspace = Open(threads);
        MatrixView[] factors;
        double total = Energy(x), kept;
        using (workspace.Scope())
        {
            (var start, factors) = Shrink(workspace, x, rank, 0, cancellation);
            kept = Energy(start);
        }

        for (int iteration = 1; ; iteration++)
        {
            using var scope = workspace.Scope();
            var core = Sweep(workspace, x, factors, cancellation);
            double gain = Energy(core) - kept;
            kept += gain;
            bool converged = gain <= (tolerance * Math.Max(total - kept, 0)) + (Rounding * total);
            if (converged || iteration == maxIterations)
            {
                return new HooiResult(Rescale(core, unit), factors, iteration, converged);
            }
        }
    }

    /// <summary>
    /// Without a rank, each mode gets an equal share of what is left of the budget, as the modes' errors add in squares.
    /// </summary>
    private static (TensorView Core, MatrixView[] Factors) Shrink(
        Workspace workspace, TensorView x, int[]? rank, double budget, CancellationToken cancellation)
    {
        var factors = new MatrixView[x.Order];
        for (int n = 0; n < x.Order; n++)
        {
            cancellation.ThrowIfCancellationRequested();
            (factors[n], double discarded) = ModeSubspace.Of(workspace, x, n, new Truncation(rank?[n], budget / (x.Order - n)));
            budget -= discarded;
            x = workspace.ModeProduct(x, factors[n].T, n);
        }

        return (x, factors);
    }

    /// <summary>
    /// Updates each factor and returns the core. A finished mode stays projected, so the whole tensor is read twice.
    /// </summary>
    internal static TensorView Sweep(Workspace workspace, TensorView x, MatrixView[] factors, CancellationToken cancellation)
    {
        MatrixView[] waiting = [.. factors];
        for (int n = 0; n < x.Order; n++)
        {
            cancellation.ThrowIfCancellationRequested();
            waiting[n] = default;
            using (workspace.Scope())
            {
                var projection = workspace.Project(x, waiting);
                factors[n] = ModeSubspace.Of(workspace, projection, n, new Truncation(factors[n].Columns)).Basis;
            }

            x = workspace.ModeProduct(x, factors[n].T, n);
        }

        return x;
    }

    private static double Energy(TensorView x) => TensorPrimitives.SumOfSquares<double>(x.Span);

    private static Workspace Open(int? threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        return new Workspace(threads);
    }

    /// <summary>
    /// The checked entries, copied and divided by a power of two only if their fourth powers could leave the range.
    /// </summary>
    private static (TensorView Data, double Unit) InSafeUnit(DenseTensor tensor)
    {
        _ = Shapes.Multiway([.. tensor.Shape]);
        double largest = Elementwise.Largest(tensor.Values);
        if (!double.IsFinite(largest))
        {
            int position = Array.FindIndex(tensor.Storage, value => !double.IsFinite(value));
            throw new ArgumentException(
                $"The entry at {Shapes.Place(Shapes.IndexAt(position, tensor.View.Shape))} is "
                + (double.IsNaN(tensor.Storage[position]) ? "missing" : "infinite")
                + ". The classic methods need every entry: use Tucker.Complete, with NaN for each gap.");
        }

        if (largest is 0 or (> 1 / SafeMagnitude and < SafeMagnitude))
        {
            return (tensor.View, 1);
        }

        double unit = Math.ScaleB(1, Math.ILogB(largest));
        var scaled = TensorAlgebra.Uninitialised([.. tensor.Shape]);
        TensorPrimitives.Divide(tensor.Values, unit, scaled.Storage);
        return (scaled.View, unit);
    }

    private static TensorView Rescale(TensorView core, double unit)
    {
        TensorPrimitives.Multiply(core.Span, unit, core.Span);
        CheckInRange(core);
        return core;
    }

    internal static void CheckInRange(TensorView core)
    {
        if (!double.IsFinite(Elementwise.Largest(core.Span)))
        {
            throw new ArgumentException(
                "The tensor's norm passes the range of a double. Divide the entries by a large number first.");
        }
    }

    private static void CheckRank(DenseTensor tensor, int[] rank)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        ArgumentNullException.ThrowIfNull(rank);
        if (rank.Length != tensor.Order)
        {
            throw new ArgumentException(
                $"The rank {Shapes.Place(rank)} has {rank.Length} numbers, but the tensor has {tensor.Order} modes.");
        }

        for (int n = 0; n < rank.Length; n++)
        {
            if (rank[n] < 1 || rank[n] > tensor.Shape[n])
            {
                throw new ArgumentException(
                    $"The rank of mode {n} is {rank[n]}, but it must be from 1 to the mode's size, {tensor.Shape[n]}.");
            }
        }
    }
}
