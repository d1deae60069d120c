using System.Globalization;
using System.Text.RegularExpressions;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// What ImageJ, tifffile or MetaMorph say of a stack on its first page. Each of them may list only that page, and let the other
/// images follow its pixels.
/// </summary>
internal sealed partial class StackDescription
{
    private static readonly string[] Modes = ["frames", "slices", "channels"];

    /// <summary>ImageJ's keys that stay true of any result. The range on display, for one, does not.</summary>
    private static readonly string[] Lasting = ["unit", "yunit", "zunit", "tunit", "spacing", "finterval", "fps", "mode"];

    private readonly TiffPage _page;
    private readonly string[] _lines;
    private readonly long[] _shape;
    private readonly bool _isTruncated;

    public StackDescription(TiffPage page)
    {
        string[] texts = page.Descriptions;
        var shaped = texts.Select(text => Shape().Match(text)).FirstOrDefault(match => match.Success);
        _page = page;
        _lines = Array.Find(texts, text => text.StartsWith("ImageJ=", StringComparison.Ordinal))?.Split('\n') ?? [];
        _shape = [.. shaped?.Groups["size"].Captures
            .Select(size => long.Parse(size.ValueSpan, CultureInfo.InvariantCulture)) ?? []];
        _isTruncated = Array.Exists(texts, Truncated().IsMatch);
    }

    public Hyperstack? Hyperstack => _lines is [] ? null : new(
        Count(Modes[0]), Count(Modes[1]), Count(Modes[2]), Array.FindAll(_lines, line => Lasting.Contains(line.Split('=')[0])));

    /// <summary>The description of a stack that is written, or null if it needs none.</summary>
    /// <param name="sizes">The modes that make up its pages.</param>
    /// <param name="frame">The modes of a page.</param>
    /// <param name="old">What ImageJ said of the stack that was read.</param>
    public static string? For(int[] sizes, int[] frame, Hyperstack? old)
    {
        if (old is null && sizes.Length < 2)
        {
            return null;
        }

        if (sizes.Length > Modes.Length || frame is [_, _, not (1 or 3)])
        {
            return $$"""{"shape": [{{string.Join(", ", sizes.Concat(frame))}}]}""";
        }

        double pages = sizes.Aggregate(1.0, (all, size) => all * size);
        int[] used = [.. Enumerable.Range(0, Modes.Length).Where(n => old?.Sizes[n] > 1)];
        int[] places = used.Length == sizes.Length ? used : sizes is [_] ? [1] : [.. Enumerable.Range(0, sizes.Length)];
        int[] counts = sizes is [_] && old?.Sizes.Aggregate(1.0, (all, size) => all * size) == pages
            ? old.Sizes
            : [.. Enumerable.Range(0, Modes.Length).Select(n => places.Contains(n) ? sizes[Array.IndexOf(places, n)] : 1)];
        string[] named = [.. Modes.Zip(counts).Where(mode => mode.Second > 1).Select(mode => $"{mode.First}={mode.Second}")];

        // ImageJ looks only for its name, and tifffile gives this version.
        return string.Join('\n', [
            "ImageJ=1.11a", $"images={pages}", .. named, .. named.Length > 1 ? ["hyperstack=true"] : Array.Empty<string>(),
            .. old?.Calibration ?? [], ""]);
    }

    /// <summary>How many images the page stands for.</summary>
    /// <param name="listed">The number of pages that the file lists.</param>
    public long Images(int listed)
    {
        double pixels = (double)_page.Depth * _page.Rows * _page.Columns * _page.Channels;
        if (listed > 1 && Count("images") > listed * (double)_page.Channels * _page.Depth)
        {
            throw new TensorFormatException(
                $"ImageJ stored {Count("images")} images in it, but only {listed} are there. Copy or export it again.");
        }

        return Math.Max(1, _isTruncated ? long.CreateSaturating(Limits.Cells(_shape) / pixels)
            : listed > 1 ? 1
            : _page.Has(TiffTags.MetaMorphPlanes) ? _page.Count(TiffTags.MetaMorphPlanes)
            : Count("images") > _page.Channels * _page.Depth || _page is { Channels: 3, IsPlanar: false } ? Count("images")
            : 1);
    }

    /// <summary>Says how to take the pages apart, if they stand for several modes.</summary>
    public IEnumerable<string> Notes(long[] shape, int frameModes)
    {
        string[] modes = Array.FindAll(Modes, mode => Count(mode) > 1);
        long[] sizes = modes.Length > 0 ? Array.ConvertAll(modes, mode => (long)Count(mode)) : [.. _shape.SkipLast(frameModes)];
        if (shape.Length > frameModes && sizes.Count(size => size > 1) > 1 && Limits.Cells(sizes) == shape[0])
        {
            string parts = modes.Length > 0 ? string.Join(" × ", modes) : string.Join(" × ", sizes);
            yield return $"The pages are {parts}. To keep those apart, give {OptionNames.Shape} " +
                $"{string.Join(',', sizes.Concat(shape[1..]))}.";
        }
    }

    [GeneratedRegex(@"^\{.*?""shape"": *\[ *(?<size>[0-9]{1,10})(, *(?<size>[0-9]{1,10}))* *\]", RegexOptions.ExplicitCapture)]
    private static partial Regex Shape();

    [GeneratedRegex(@"^\{.*""truncated"": *true")]
    private static partial Regex Truncated();

    private int Count(string key) => _lines.Where(line => line.StartsWith(key + "=", StringComparison.Ordinal))
        .Select(line => int.TryParse(line.AsSpan(key.Length + 1), CultureInfo.InvariantCulture, out int count) ? count : 1)
        .Append(1).Max();
}
