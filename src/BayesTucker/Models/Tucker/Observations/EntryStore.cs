using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>One process's entries, laid out once for each mode's rows and once for the core.</summary>
internal sealed class EntryStore
{
    /// <summary>
    /// Up to this many entries the layouts are built side by side. Beyond it their scratch would add up to too much.
    /// </summary>
    private const int BuiltTogether = 1 << 22;

    private readonly FibreLayout?[] _slices;
    private readonly RegroupedRows? _regrouped;
    private readonly double _scale;
    private readonly bool _isWeighted;
    private double[] _weights = [];

    /// <param name="entries">Entries with finite values.</param>
    /// <param name="scale">What to divide the values by.</param>
    /// <param name="isWeighted">True if <see cref="SetWeights"/> will be called.</param>
    /// <param name="workers">The fit's threads.</param>
    /// <param name="cut">The mode along which the entries were cut, which is not the longest, and who shares them.</param>
    public EntryStore(SparseTensor entries, double scale, bool isWeighted, Workers workers, (int Mode, Team Team)? cut = null)
    {
        _regrouped = cut is (int mode, { Size: > 1 } team) ? new RegroupedRows(entries, mode, scale, isWeighted, team) : null;
        (Entries, _scale, _isWeighted) = (entries, scale, isWeighted);
        (Rows, _slices) = (new RowLayout[entries.Order], new FibreLayout?[entries.Order]);
        int longest = Array.LastIndexOf(entries.Sizes, entries.Sizes.Max());
        FibreLayout? fibres = null;
        var buffers = new (int[], int[])?[Math.Max(workers.Count, 1)];
        (entries.Count <= BuiltTogether ? workers : new Workers(1)).For(entries.Order, (n, worker) =>
        {
            if (n == cut?.Mode && _regrouped is not null)
            {
                Rows[n] = _regrouped.Rows;
                return;
            }

            // A weighted layout keeps its order.
            var own = isWeighted ? NewBuffers() : buffers[worker] ??= NewBuffers();
            var (tree, order, spare) = BuildTree(FibreTree.EndingIn(n, entries.Sizes), own);
            Rows[n] = new RowLayout(entries, tree, order, scale, isWeighted, spare);
            if (n == longest)
            {
                fibres = new FibreLayout(entries, tree, order, scale, isWeighted);
            }
        });
        Fibres = fibres!;
    }

    public SparseTensor Entries { get; }

    /// <summary>For each mode, the layout that has it as its leaf. No fibre in it is split between members.</summary>
    public RowLayout[] Rows { get; }

    /// <summary>The layout along the longest mode, which has the fewest fibres.</summary>
    public FibreLayout Fibres { get; }

    /// <summary>The root mean square of a team's values, free of overflow and underflow.</summary>
    public static double RootMeanSquare(ReadOnlySpan<double> values, double count, Team team)
    {
        double largest = team.Max(Elementwise.Largest(values)), sum = 0;
        foreach (double value in largest > 0 ? values : [])
        {
            sum += value / largest * (value / largest);
        }

        return largest * Math.Sqrt(team.Sum(sum) / count);
    }

    /// <summary>
    /// The layout with a mode at the top and the others after it in rising order. It is built when first asked for.
    /// </summary>
    public FibreLayout Slices(int mode)
    {
        if (_slices[mode] is not { } layout)
        {
            var (tree, order, _) = BuildTree([mode, .. Enumerable.Range(0, Entries.Order).Where(n => n != mode)], NewBuffers());
            _slices[mode] = layout = new FibreLayout(Entries, tree, order, _scale, _isWeighted);
            if (_weights.Length > 0)
            {
                layout.SetWeights(_weights);
            }
        }

        return layout;
    }

    /// <summary>Takes one weight for each entry, in the order of <see cref="Entries"/>.</summary>
    public void SetWeights(double[] weights, Workers workers)
    {
        _weights = weights;
        _regrouped?.SetWeights(weights);
        EntryLayout?[] layouts = [Fibres, .. Rows.Where(rows => rows != _regrouped?.Rows), .. _slices];
        workers.For(layouts.Length, (i, _) => layouts[i]?.SetWeights(weights));
    }

    private (int[], int[]) NewBuffers() =>
        (LargeArrays.Uninitialised<int>(Entries.Count), LargeArrays.Uninitialised<int>(Entries.Count));

    /// <summary>The entries come in row-major order, so a stable sort need not look at a rising tail of modes.</summary>
    private (FibreTree Tree, int[] Order, int[] Spare) BuildTree(int[] modes, (int[], int[]) buffers)
    {
        int unsorted = modes.Length - 1;
        while (unsorted > 0 && modes[unsorted - 1] < modes[unsorted])
        {
            unsorted--;
        }

        var (order, spare) = CoordinateSort.Sort(Entries.IndexStorage, Entries.Sizes, modes.AsSpan(0, unsorted), buffers);
        return (new FibreTree(Entries, modes, order), order, spare);
    }
}
