using BayesTucker.Classic;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Compressing;

/// <summary>
/// A sequentially truncated HOSVD that keeps spare components, and then cuts all modes at once. The factors are orthonormal, so
/// the error of any cut is known from the core alone: it is the energy that the cut lacks of the data's.
/// </summary>
internal static class Compressor
{
    /// <summary>The error is found from a difference of energies, whose rounding would blur a smaller one.</summary>
    private const double SmallestError = 1e-5;

    /// <summary>The share of the error that the first truncations may use. The rest is room for rounding.</summary>
    private const double FirstShare = 0.98;

    /// <summary>What is held in memory is copied once for each mode, and once more to choose the rank.</summary>
    private const double BytesPerCell = 40;

    public static CompressedTensor Compress(Dataset data, double error, CompressionOptions options)
    {
        Check(data, error, options);
        var dense = data as DenseData ?? ((ListedData)data).ToDense();
        double memory = options.MemoryLimit ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        double share = Math.Pow(FirstShare * error, 2), room = Math.Min(Array.MaxLength, memory / BytesPerCell);
        using var workspace = new Workspace(options.Threads) { Cancellation = data.Cancellation };
        var reduced = new SlabReducer(dense.Slabs(dense.Cells, memory), dense.IsReversed, room, workspace).Reduce(share);
        var (core, factors) = Shrink(workspace, reduced, (share * reduced.Energy) - reduced.Lost);

        double rounding = SinglePrecision.ErrorBound(core.Shape);
        bool mayRound = rounding <= (1 - FirstShare) / 2 * error;
        double needed = (1 - Math.Pow(error - (mayRound ? rounding : (1 - FirstShare) / 2 * error), 2)) * reduced.Energy;
        var (rank, kept) = SmallestRank.Of(core, Array.ConvertAll(factors, factor => factor.Rows), needed);
        var cut = DenseTensor.FromView(core)[[.. rank.Select(size => ModeRange.Between(0, size))]] * reduced.Unit;
        factors = [.. factors.Zip(rank, (factor, size) => factor.ColumnRange(0, size).Copy())];
        ClassicTucker.CheckInRange(cut.View);
        if (mayRound)
        {
            SinglePrecision.Round(cut.Storage, factors);
        }

        double reached = reduced.Energy > 0 ? Math.Sqrt(Math.Max(0, 1 - (kept / reduced.Energy))) : 0;
        return dense.IsReversed
            ? new(cut.Permute([.. Enumerable.Range(0, cut.Order).Reverse()]).View, [.. Enumerable.Reverse(factors)], reached)
            : new(cut.View, factors, reached);
    }

    /// <summary>Truncates the modes that the slabs left whole. The longest goes last, when the others have shrunk.</summary>
    private static (TensorView Core, MatrixView[] Factors) Shrink(Workspace workspace, Reduced reduced, double budget)
    {
        var (x, factors) = (reduced.Tensor, reduced.Bases);
        foreach (int n in Enumerable.Range(0, x.Order).Where(n => factors[n].Data is null).OrderBy(n => x.Shape[n]).ToArray())
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            (factors[n], double discarded) = ModeSubspace.Of(workspace, x, n, new Truncation(null, budget, KeepsSpare: true));
            budget -= discarded;
            x = workspace.ModeProduct(x, factors[n].T, n);
        }

        return (x, factors);
    }

    private static void Check(Dataset data, double error, CompressionOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads ?? 1, 1, nameof(options.Threads));
        ArgumentOutOfRangeException.ThrowIfLessThan(options.MemoryLimit ?? 1, 1, nameof(options.MemoryLimit));
        if (error is not (>= SmallestError and < 1))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"The error to allow is {error}. ")
                + "Give a relative error of at least 1e-5 and below 1, such as 0.01 for 1%.");
        }

        if (data.Team.Size > 1)
        {
            throw new NotSupportedException("A compression runs in one process. Start it without MPI.");
        }

        if (data is ListedData { AbsentIsZero: false } list && list.Share.Count < Shapes.Cells(data.Shape))
        {
            throw new ArgumentException(
                $"Only {list.Share.Count} entries of the {Shapes.Describe(data.Shape)} tensor are listed, and a compression "
                + "needs all. Fill the gaps first with complete (Tucker.Complete).");
        }
    }
}
