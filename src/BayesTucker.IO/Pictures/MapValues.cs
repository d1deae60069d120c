using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BitMiracle.LibTiff.Classic;
using static System.FormattableString;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// Turns the stored numbers of a page into its values. Gaps are found among the stored numbers, and the scale comes afterwards.
/// </summary>
/// <param name="page">The page.</param>
/// <param name="metadata">What GDAL says of it.</param>
/// <param name="notes">Takes what was done.</param>
internal sealed class MapValues(TiffPage page, GdalMetadata metadata, List<string> notes)
{
    private readonly int _channels = page.Channels;
    private readonly ElementType _type = page.Type!.Value;

    /// <summary>Whether the last channel of a page is opacity.</summary>
    public static bool HasAlpha(TiffPage page) =>
        page.Channels > 1 && page.Numbers(TiffTag.EXTRASAMPLES, page.Channels)
            is [.., (int)ExtraSample.ASSOCALPHA or (int)ExtraSample.UNASSALPHA];

    /// <summary>Hides the pixels at which a mask, with one channel or with one for each of the page's, is zero.</summary>
    public void Mask(Span<double> values, ReadOnlySpan<double> mask, string name)
    {
        for (int i = 0, share = values.Length / mask.Length; i < mask.Length; i++)
        {
            if (mask[i] == 0)
            {
                values.Slice(i * share, share).Fill(double.NaN);
            }
        }

        notes.Add($"Pixels that {name} hides are missing.");
    }

    /// <summary>Hides what lies under a transparent pixel, which is how a map without a no-data value marks its gaps.</summary>
    public void MaskByAlpha(Span<double> values)
    {
        for (int at = 0; at < values.Length; at += _channels)
        {
            if (values[at + _channels - 1] == 0)
            {
                values.Slice(at, _channels - 1).Fill(double.NaN);
            }
        }

        notes.Add("The last band is marked as opacity, so the others are missing where it is zero.");
    }

    /// <summary>Hides the no-data values, and applies each band's scale and offset.</summary>
    /// <param name="values">The stored numbers.</param>
    /// <param name="hasPlace">True if the page lies on a map.</param>
    public void Calibrate(Span<double> values, bool hasPlace)
    {
        if (metadata.NoDataColour is { } colour)
        {
            HideColour(values, colour);
        }

        for (int k = 0; k < _channels && metadata.NoDataColour is null; k++)
        {
            if (metadata.NoData[k] is { } gap && !double.IsNaN(gap))
            {
                new NoData(gap, _type).Hide(values[k..], _channels);
                notes.Add(Invariant($"Pixels equal to the no-data value, {gap}, are missing."));
            }
        }

        // A picture's levels are brightness, but a map's are data, however they are to be shown.
        bool isMap = hasPlace || metadata.NoData[0] is not null || metadata.Bands.Any(band => band.IsScaled);
        if (!isMap && page is { Colours: Photometric.MINISWHITE, Bits: <= 8, Format: SampleFormat.UINT })
        {
            int white = (1 << page.Bits) - 1;
            foreach (ref double value in values)
            {
                value = white - value;
            }
        }

        bool isUniform = metadata.Bands.DistinctBy(band => (band.Scale, band.Offset)).Count() == 1;
        foreach (var (k, band) in metadata.Bands.Index().Where(band => band.Item.IsScaled))
        {
            for (int at = 0; at < values.Length; at += _channels)
            {
                values[at + k] = band.ValueOf(values[at + k]);
            }

            notes.Add(isUniform
                ? Invariant($"Applied the scale {band.Scale} and the offset {band.Offset}.")
                : "Applied each band's scale and offset.");
        }
    }

    private void HideColour(Span<double> values, double[] colour)
    {
        var gaps = Array.ConvertAll(colour, level => new NoData(level, _type));
        for (int at = 0; at < values.Length; at += _channels)
        {
            int k = 0;
            while (k < _channels && gaps[k].Matches(values[at + k]))
            {
                k++;
            }

            values.Slice(at, k == _channels ? _channels : 0).Fill(double.NaN);
        }

        notes.Add($"Pixels whose bands are {string.Join(", ", colour.Select(level => Invariant($"{level}")))} are missing.");
    }
}
