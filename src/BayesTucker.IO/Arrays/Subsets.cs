using System.Globalization;

namespace BayesTucker.IO.Arrays;

/// <summary>Takes some slices of labelled data, with all that its file said about them.</summary>
internal static class Subsets
{
    public static TensorData Take(this TensorData data, int mode, int[] kept)
    {
        if (kept.SequenceEqual(Enumerable.Range(0, data.Sizes[mode])))
        {
            return data;
        }

        var old = data.Annotations;
        bool isRun = kept.Index().All(index => index.Item == kept[0] + index.Index);
        var annotations = old with
        {
            Modes = [.. data.Modes.Select((own, n) => n == mode ? Labelled(data, mode, kept) : own)],
            Domain = old.Domain?.Take(mode, kept),
            Source = old.Source?.Taking(mode, kept),
            Grid = old.Grid?.Take(data.Sizes, mode, kept),
            Raster = old.Raster?.Take(data.Sizes, mode, kept),
            Ancillaries = [.. old.Ancillaries.Select(other =>
                other with { Values = new DenseTensor(other.Values, data.Sizes).Take(mode, kept).Storage })],
            Geometry = isRun || mode >= NiftiGeometry.SpatialModes ? old.Geometry?.StartingAt(mode, kept[0]) : null,

            // A folded time is found by counting steps from the start of its day or week.
            Table = old.Table is { Time.IsFolded: true } table && mode == table.TimeMode + 1 ? null : old.Table,
        };
        if ((old.Geometry is not null && annotations.Geometry is null)
            || (old.Raster?.Place is not null && annotations.Raster?.Place is null))
        {
            annotations = annotations.WithNote("The slices that stay are not side by side, so the image has no place in space.");
        }

        var taken = new TensorData(data.Dense?.Take(mode, kept), data.Sparse?.Take(mode, kept), annotations);
        return old.Filled is null ? taken : taken.MarkingFilled();
    }

    /// <summary>Slices without labels keep their old numbers as labels, unless a grid's coordinates place them.</summary>
    private static ModeInfo Labelled(TensorData data, int mode, int[] kept)
    {
        var old = data.Modes[mode];
        string Label(int i) => old.Labels?[i] ?? (i + data.IndexBase).ToString(CultureInfo.InvariantCulture);
        string[] leftOut = [.. Enumerable.Range(0, data.Sizes[mode]).Except(kept).Select(Label)];
        return new ModeInfo(old.Name, old.Labels is null && data.Annotations.Grid is not null ? null : kept.Select(Label))
        {
            Origin = old.Origin is { } earlier
                ? new(earlier.Size, Array.ConvertAll(kept, i => earlier.Kept[i]), [.. earlier.LeftOut, .. leftOut])
                : new(data.Sizes[mode], kept, leftOut),
        };
    }
}
