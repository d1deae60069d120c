using BayesTucker.Datasets;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Search;
using BayesTucker.Tensors;

namespace BayesTucker.Fitting;

/// <summary>
/// Chooses how a fit holds its data: as every cell, as a list of the observed entries, or as a list of the nonzeros. It decides
/// from sums over the team, so every member decides alike, and refuses what would not fit before the memory is spent.
/// </summary>
internal sealed class DataChooser(FitSettings settings, Workspace workspace)
{
    /// <summary>
    /// A list of nonzeros is made dense if it then has at most so many cells, which take 32 MB, or at most so many per entry,
    /// which take no more than the list's own layouts.
    /// </summary>
    private const double SmallShape = 1 << 22, CellsPerEntry = 4;

    /// <summary>The share of the memory that may go to a dense copy which only saves time.</summary>
    private const double SpareMemory = 0.125;

    private TuckerOptions Options => settings.Options;

    /// <summary>Dense data that is returned is complete and unweighted, and comes with its sum of squares.</summary>
    public (Dataset Data, double Energy) Choose(Dataset data) => data switch
    {
        DenseData dense => ChooseForCells(dense),
        ListedData { AbsentIsZero: true } list => ChooseForNonzeros(list),
        _ => ChooseForEntries((ListedData)data),
    };

    /// <summary>The limits for data held as so many listed entries. Throws if even a small rank cannot fit.</summary>
    public RankLimits Limits(int[] shape, double entries, bool hasGaps)
    {
        var limits = new RankLimits(settings, shape, entries, hasGaps);
        limits.Check();
        return limits;
    }

    /// <summary>True if entries may differ in weight, so that even complete data must be held as a list.</summary>
    public bool IsWeighted(Dataset data) => data.AnyOf(
        Options.Noise != NoiseModel.Gaussian || Options.Weights is not null || Options.SparseWeights is not null
        || data is DenseData { Weights: not null } or ListedData { Weights: not null });

    /// <summary>Lays out a list whose absent entries are gaps. With few of those, dense products are cheapest.</summary>
    public EntryObservations Observe(ListedData data, bool isWeighted)
    {
        bool isDense = data.Team.Size == 1 && MostlyObserved.Pays(data.Share.Count, data.Shape);
        bool areBySlice = data.Weights is null && !Options.Noise.HasFlag(NoiseModel.Robust);
        bool hasRoom = WeightedCells.BytesPerCell * Shapes.Cells(data.Shape) <= SpareMemory * settings.MemoryLimit;
        return isDense && areBySlice ? new MostlyObserved(data.Share, isWeighted, workspace)
            : isDense && hasRoom ? new WeightedCells(data.Share, workspace)
            : new EntryObservations(data.Share, isWeighted, data.Team, workspace, data.CutMode ?? 0);
    }

    private (Dataset, double) ChooseForCells(DenseData data)
    {
        var slabs = data.Slabs(data.Cells, settings.MemoryLimit);
        var scans = new SlabScans(slabs, workspace, data.Cancellation);
        double energy = IsWeighted(data) || data.AnyOf(scans.StartsWithGap())
            ? double.NaN
            : new SlabProducts(slabs, data.Team, workspace, data.Cancellation).SumOfSquares();
        if (!double.IsNaN(energy))
        {
            return (data, energy);
        }

        double observed = scans.CountObserved();
        CheckRoom(data, observed);
        var (entries, weights) =
            scans.List((int)observed, data.Weights is null ? null : data.Slabs(data.Weights, settings.MemoryLimit));
        if (data.IsReversed)
        {
            var turned = new SparseTensor(data.Shape, entries.IndexStorage.Reversed(), entries.Storage);
            (entries, weights) = EntryRedistribution.Sorted(turned, weights);
        }

        int cut = data.IsReversed ? data.Shape.Length - 1 : 0;
        return ChooseForEntries(new(entries, data.Team) { Weights = weights, CutMode = cut, Cancellation = data.Cancellation });
    }

    private (Dataset, double) ChooseForEntries(ListedData data)
    {
        data = InputCheck.Weigh(data, Options);
        InputCheck.RefuseInfinity(data.Share.Values, data.Share.IndexOf);
        double count = data.Team.Sum(data.Share.Count);
        InputCheck.RefuseEmpty((long)count, data.Shape);
        return !IsWeighted(data) && count == Shapes.Cells(data.Shape) ? ChooseForCells(data.ToDense()) : (data, double.NaN);
    }

    private (Dataset, double) ChooseForNonzeros(ListedData data)
    {
        double cells = Shapes.Cells(data.Shape), count = data.Team.Sum(data.Share.Count);
        bool needsEveryCell = IsWeighted(data) || data.AnyOf(ObservedEntries.Count(data.Share.Values) < data.Share.Count);
        if (needsEveryCell)
        {
            CheckRoom(data, cells / data.Team.Size);
        }

        if (needsEveryCell || cells <= Math.Max(SmallShape, CellsPerEntry * count))
        {
            return ChooseForCells(data.ToDense());
        }

        InputCheck.RefuseInfinity(data.Share.Values, data.Share.IndexOf);
        InputCheck.RefuseUncountable(data.Shape);
        return (data, double.NaN);
    }

    /// <summary>Refuses a list that one of the members could not hold, before it is made.</summary>
    private void CheckRoom(Dataset data, double entries)
    {
        double most = data.Team.Max(entries);
        Limits(data.Shape, most, hasGaps: true);
        if (most > Array.MaxLength)
        {
            throw new InsufficientMemoryException(FormattableString.Invariant(
                $"One process would list {most:N0} entries, and the limit is {Array.MaxLength:N0}. Use more ranks, or blocks."));
        }
    }
}
