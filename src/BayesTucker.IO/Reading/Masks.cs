using BayesTucker.IO.Arrays;
using BayesTucker.IO.Dispatch;
using BayesTucker.Tensors;
using static System.FormattableString;

namespace BayesTucker.IO.Reading;

/// <summary>Applies a mask or a domain to a tensor that has just been read. Each is nonzero where it keeps an entry.</summary>
internal static class Masks
{
    /// <summary>Reads and applies whichever of the two the options name.</summary>
    /// <param name="data">The tensor, whose entries are changed.</param>
    /// <param name="path">Its file, in which a variable is sought unless another is named.</param>
    /// <param name="options">The options with which it was read.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static TensorData Apply(TensorData data, string path, ReadOptions options, CancellationToken cancellation)
    {
        if ((options.Mask ?? options.MaskVariable) is not null)
        {
            data = InputFile.Use(options.Mask ?? path, ForMask(data, options), file =>
                WithMask(data, Shaped(file.Load(options.MaskVariable, OptionNames.MaskVariable), data, options)), cancellation);
        }

        return (options.Domain ?? options.DomainVariable) is null ? data
            : InputFile.Use(options.Domain ?? path, ForMask(data, options), file =>
                WithDomain(data, Shaped(file.Load(options.DomainVariable, OptionNames.DomainVariable), data, options)),
                    cancellation);
    }

    private static ReadOptions ForMask(TensorData data, ReadOptions options) => new()
    {
        Encoding = options.Encoding,
        DateOrder = options.DateOrder,
        IndexBase = options.IndexBase,
        IncludedOnly = options.IncludedOnly,
        Layout = options.Layout ?? data.Format switch
        {
            TensorFormat.Matrix => TextLayout.Matrix,
            TensorFormat.Coordinates => TextLayout.Coordinates,
            _ => null,
        },
    };

    /// <summary>
    /// A list of entries takes the data's extent, an unfolded array is folded as the data was, and a vector is a column.
    /// </summary>
    private static TensorData Shaped(Contents mask, TensorData data, ReadOptions options)
    {
        bool fits = mask.ShapeIsInferred
            ? mask.Shape.Length == data.Sizes.Length && mask.Shape.Zip(data.Sizes).All(p => p.First <= p.Second)
            : options.Shape is not null && mask.Shape.Length < data.Sizes.Length
                && Shapes.Cells(mask.Shape) == Shapes.Cells(data.Sizes);
        if (!fits && mask is { Shape: [var length], Indices: null })
        {
            var modes = mask.Annotations.Modes is [var mode] ? [mode, new ModeInfo(ModeInfo.DefaultName(1))] : (ModeInfo[]?)null;
            mask = mask with { Shape = [length, 1], Annotations = mask.Annotations with { Modes = modes } };
        }

        return Folding.ToTensor(mask, fits ? data.Sizes : null);
    }

    private static TensorData WithMask(TensorData data, TensorData mask)
    {
        var placement = MaskPlacement.Of(mask, data, "mask");
        if (data.Sparse is { } entries && mask.Sparse is { } listed && placement.IsIdentity)
        {
            // Neither need fit in memory as a dense array.
            foreach (var (e, mark) in entries.ValuesIn(listed, absent: 0).Index())
            {
                data.Storage[e] = Math.Abs(mark) > 0 ? data.Storage[e] : double.NaN;
            }
        }
        else
        {
            placement.ToRegion().Blank(data);
        }

        return new TensorData(data.Dense, data.Sparse, data.Annotations with { Notes = [.. data.Notes, .. placement.Notes] });
    }

    private static TensorData WithDomain(TensorData data, TensorData domain)
    {
        var placement = MaskPlacement.Of(domain, data, "domain");
        var region = placement.ToRegion();
        if (region.Count == 0)
        {
            throw new TensorFormatException("The domain is empty. It must be nonzero where values can exist, such as at sea.");
        }

        int before = data.Storage.AsSpan().Count(double.NaN);
        region.Blank(data);
        int dropped = data.Storage.AsSpan().Count(double.NaN) - before;
        bool isInverted = dropped > data.Storage.Length - before - dropped;
        string note = Invariant($"The domain holds {100 * region.Count / Shapes.Cells(data.Sizes):0.#}% of the entries.")
            + (dropped > 0 ? Invariant($" Values outside it, and so left out: {dropped:N0}.") : "")
            + (isInverted ? " That is most of them: check that the domain is nonzero inside, and not outside." : "");
        return new TensorData(
            data.Dense, data.Sparse,
            data.Annotations with { Domain = region, Notes = [.. data.Notes, .. placement.Notes, note] });
    }
}
