using System.Globalization;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Nifti;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Reading;

/// <summary>How a mask lies on the data: which of the data's modes each of its own is, and which way it runs.</summary>
internal sealed class MaskPlacement
{
    /// <summary>Coordinates agree if they differ by no more than their rounding to single precision can explain.</summary>
    private const double SinglePrecision = 1e-6;

    private readonly TensorData _mask, _data;
    private readonly string _role;
    private readonly List<string> _notes = [];
    private readonly Axis[] _axes;

    private MaskPlacement(TensorData mask, TensorData data, string role)
    {
        (_mask, _data, _role) = (mask, data, role);
        _axes = InSpace() ?? [.. (ByName() ?? ByPosition() ?? BySize()).Select(Directed)];
        if (mask.Annotations.Raster?.Place is { } place && data.Annotations.Raster?.Place?.IsSameAs(place) == false)
        {
            _notes.Add(
                $"The {role}'s coordinates on the map are not the data's. It was applied pixel by pixel. If that is wrong, " +
                "put it on the data's grid with gdalwarp.");
        }
    }

    /// <summary>What was assumed.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>Whether each entry of the mask stands for the data's entry of the same index.</summary>
    public bool IsIdentity =>
        _mask.Sizes.SequenceEqual(_data.Sizes) && Array.TrueForAll(_axes, axis => axis == new Axis(axis.Own, axis.Own));

    /// <summary>The mask's modes that have more than one index. The others say nothing about where it lies.</summary>
    private int[] Spanned => [.. Enumerable.Range(0, _mask.Sizes.Length).Where(m => _mask.Sizes[m] > 1)];

    /// <summary>Places a mask, or refuses it if it does not fit in exactly one way.</summary>
    /// <param name="mask">The mask.</param>
    /// <param name="data">The data.</param>
    /// <param name="role">What messages call it.</param>
    public static MaskPlacement Of(TensorData mask, TensorData data, string role) => new(mask, data, role);

    /// <summary>The data's entries at which the mask is nonzero, and neither NaN nor absent.</summary>
    public Region ToRegion()
    {
        Limits.CheckMemory(_mask.Dense is null ? Limits.DenseLength([.. _mask.Sizes.Select(size => (long)size)]) : 0);
        double[] marks = _mask.ToDense().Storage;
        int[] extent = [.. _data.Sizes.Select((size, n) => Array.Exists(_axes, axis => axis.Mode == n) ? size : 1)];
        int[] strides = Region.Strides(extent), own = Region.Strides(_mask.Sizes);
        bool[] inside = new bool[marks.Length];
        Copy(0, 0, 0);
        return new Region(_data.Sizes, extent, inside);

        void Copy(int k, int from, int to)
        {
            if (k == _axes.Length)
            {
                inside[to] = Math.Abs(marks[from]) > 0;
                return;
            }

            var (m, n, isReversed) = _axes[k];
            for (int i = 0, size = extent[n]; i < size; i++)
            {
                Copy(k + 1, from + (i * own[m]), to + ((isReversed ? size - 1 - i : i) * strides[n]));
            }
        }
    }

    private static bool Agree(IReadOnlyList<string> ours, IEnumerable<string> theirs)
    {
        double tolerance = SinglePrecision * (Number(ours[^1]) - Number(ours[0]) is var span && double.IsFinite(span)
            ? Math.Min(Math.Max(Math.Abs(Number(ours[0])), Math.Abs(Number(ours[^1]))), Math.Abs(span) / ours.Count / 1e-4)
            : 0);
        return ours.Zip(theirs).All(pair => pair.First.Equals(pair.Second, StringComparison.OrdinalIgnoreCase)
            || Math.Abs(Number(pair.First) - Number(pair.Second)) <= tolerance);
    }

    private static double Number(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;

    /// <summary>Two scans that both say where they lie are matched by that, and then by position in any further modes.</summary>
    private Axis[]? InSpace()
    {
        if (_mask.Geometry is not { IsOriented: true } ours || _data.Geometry is not { IsOriented: true } theirs)
        {
            return null;
        }

        var turn = Reorientation.Between(ours, _mask.Sizes, theirs, _data.Sizes);
        Axis[] axes =
            [.. Spanned.Select(m => m < Reorientation.Modes ? new Axis(m, turn.Targets[m], turn.IsReversed[m]) : new(m, m))];
        if (turn.IsTurned && !turn.IsSameGrid)
        {
            throw new TensorFormatException(
                $"The {_role} has another orientation than the scan, and its voxels lie elsewhere in space. Resample it on to " +
                "the scan, or convert it to .npy to apply it as it is stored.");
        }

        _notes.AddRange(
            turn.IsTurned ? [$"The {_role} is stored in another orientation, and was turned to that of the scan."]
            : turn.IsSameGrid ? []
            : [$"The {_role}'s header puts it elsewhere in space than the scan. It was applied voxel by voxel."]);
        return Array.TrueForAll(axes, Fits) ? axes : throw Misfit();
    }

    private Axis[]? ByName()
    {
        List<string> names = [.. _data.Modes.Select(mode => mode.Name)];
        Axis[] axes = [.. Spanned.Select(m =>
            new Axis(m, _mask.Modes[m].Name == ModeInfo.DefaultName(m) ? -1 : names.IndexOf(_mask.Modes[m].Name)))];
        return Array.TrueForAll(axes, Fits) && axes.DistinctBy(axis => axis.Mode).Count() == axes.Length
            && axes.Length > 0 ? axes : null;
    }

    /// <summary>A mask with all the modes is matched mode by mode. One for a scan starts with the modes of space.</summary>
    private Axis[]? ByPosition()
    {
        Axis[] axes = [.. Spanned.Select(m => new Axis(m, m))];
        bool isAligned = _mask.Sizes.Length >= _data.Sizes.Length
            || (_data.Geometry is not null && _mask.Sizes.Length >= Reorientation.Modes);
        return isAligned && Array.TrueForAll(axes, Fits) ? axes : null;
    }

    private Axis[] BySize()
    {
        int[] spanned = Spanned;
        Axis[][] ways = _mask.Sizes.Length < _data.Sizes.Length || spanned.Length == 1 ? [.. Ways(spanned, 0).Take(2)] : [];
        string example = ways.Length == 0 ? ""
            : Shapes.Describe([.. _data.Sizes.Select((size, n) => Array.Exists(ways[0], axis => axis.Mode == n) ? size : 1)]);
        return ways switch
        {
            [] => throw Misfit(),
            [var only] => only,
            _ => throw Misfit(
                $" It could span different modes. Save it with size 1 in those that it leaves out, as in {example}."),
        };
    }

    /// <summary>Each way to give some of the mask's modes to the data's, in order and from a first one on.</summary>
    private IEnumerable<Axis[]> Ways(int[] modes, int first)
    {
        // If the earliest place for a mode leaves none for the rest, then no later place does.
        return modes.Length == 0 ? [[]] : Enumerable.Range(first, _data.Sizes.Length - first)
            .Select(n => new Axis(modes[0], n))
            .Where(Fits)
            .Select(axis => Ways(modes[1..], axis.Mode + 1).Take(2).Select(Axis[] (rest) => [axis, .. rest]).ToArray())
            .TakeWhile(found => found.Length > 0)
            .Take(2)
            .SelectMany(found => found);
    }

    private bool Fits(Axis axis) => _data.Sizes.ElementAtOrDefault(axis.Mode) == _mask.Sizes[axis.Own];

    /// <summary>Labels must agree, but numbers may run the other way, as latitudes often do.</summary>
    private Axis Directed(Axis axis)
    {
        var mode = _data.Modes[axis.Mode];
        if (mode.Labels is not { } theirs || _mask.Modes[axis.Own].Labels is not { } ours || Agree(ours, theirs))
        {
            return axis;
        }

        _notes.Add($"The {_role}'s {mode.Name} runs the other way, and was turned.");
        return !double.IsNaN(Number(ours[0])) && Agree(ours, theirs.Reverse())
            ? axis with { IsReversed = true }
            : throw new TensorFormatException(
                $"The {_role}'s labels for {mode.Name} differ from the data's. Give both the same, in the same order.");
    }

    private TensorFormatException Misfit(string advice = "") =>
        new($"The {_role} is {Shapes.Describe(_mask.Sizes)}, but the data is {Shapes.Describe(_data.Sizes)}.{advice}");

    /// <summary>A mode of the mask, and the mode of the data along which it lies.</summary>
    private readonly record struct Axis(int Own, int Mode, bool IsReversed = false);
}
