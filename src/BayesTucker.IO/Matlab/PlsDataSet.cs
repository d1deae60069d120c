using System.Globalization;
using BayesTucker.IO.Arrays;

namespace BayesTucker.IO.Matlab;

/// <summary>
/// A data set of PLS_Toolbox. It keeps its labels, axis scales and included indices in cell arrays with a row for each mode.
/// </summary>
internal static class PlsDataSet
{
    /// <summary>Gives the data set's array its labels, and keeps what is included or says what is not.</summary>
    public static Contents Describe(Contents contents, MatNode dataSet, bool includedOnly)
    {
        int order = contents.Shape.Length;
        MatNode[] labels = CellsOf("label"), scales = CellsOf("axisscale"), titles = CellsOf("title");
        MatNode[] included = [.. CellsOf("include"), .. CellsOf("includ")];
        ModeInfo[] modes = [.. Enumerable.Range(0, order).Select(Mode)];
        contents = contents with { Annotations = contents.Annotations with { Modes = modes } };
        int[][] kept = [.. contents.Shape.Select((size, n) => Indices(included.ElementAtOrDefault(n), size))];
        string excluded = string.Join(", ", Enumerable.Range(0, order).Where(n => kept[n].Length < contents.Shape[n])
            .Select(n => $"{contents.Shape[n] - kept[n].Length} of {contents.Shape[n]} in {modes[n].Name}"));
        if (excluded.Length == 0)
        {
            return contents;
        }

        contents = includedOnly ? Keep(contents, kept) : contents;
        return contents with
        {
            Annotations = contents.Annotations.WithNote(includedOnly
                ? $"Left out what the data set marks as excluded: {excluded}."
                : $"The data set marks indices as excluded ({excluded}), but all were read. " +
                    $"To leave them out, give {OptionNames.IncludedOnly}."),
        };

        MatNode[] CellsOf(string field) =>
            dataSet[field] is { Cells: { } cells, Shape: [var rows, ..] } && rows == order ? cells() : [];

        // Each row holds the values, then their name.
        ModeInfo Mode(int mode)
        {
            string? name = FirstRow(titles, mode) ?? FirstRow(scales, order + mode) ?? FirstRow(labels, order + mode);
            string[]? given = Fitting(labels.ElementAtOrDefault(mode)?.Text?.Invoke())
                ?? Fitting(Numbers(scales.ElementAtOrDefault(mode)));
            return new ModeInfo(name ?? ModeInfo.DefaultName(mode), given);

            string[]? Fitting(string[]? texts) => texts?.Length == contents.Shape[mode] ? texts : null;
        }
    }

    /// <summary>The included indices of a mode, from 0 and in order; all of them if the data set does not say.</summary>
    private static int[] Indices(MatNode? included, int size) => included?.Load?.Invoke().Values switch
    {
        null or [] => [.. Enumerable.Range(0, size)],
        var listed when Array.TrueForAll(listed, index => double.IsInteger(index) && index >= 1 && index <= size) =>
            [.. listed.Select(index => (int)index - 1).Distinct().Order()],
        _ => throw MatNode.Damaged("a data set includes an index that it does not have"),
    };

    /// <summary>
    /// The entries at some indices. A mode without labels that loses any is labelled with MATLAB's numbers for the rest.
    /// </summary>
    private static Contents Keep(Contents contents, int[][] kept)
    {
        double[] all = contents.Indices is null ? contents.Values : throw new TensorFormatException(
            $"The data set is sparse, so {OptionNames.IncludedOnly} cannot be used. Save its included part instead.");
        int[] shape = Array.ConvertAll(kept, indices => indices.Length);
        double[] values = new double[shape.Aggregate(1, (cells, size) => cells * size)];
        for (int e = 0; e < values.Length; e++)
        {
            int position = 0;
            for (int n = 0, rest = e, stride = 1; n < shape.Length; rest /= shape[n], stride *= contents.Shape[n++])
            {
                position += kept[n][rest % shape[n]] * stride;
            }

            values[e] = all[position];
        }

        var modes = contents.Annotations.Modes!.Select((mode, n) => shape[n] == contents.Shape[n] ? mode : new ModeInfo(
            mode.Name, kept[n].Select(i => mode.Labels?[i] ?? (i + 1).ToString(CultureInfo.InvariantCulture))));
        return contents with { Values = values, Shape = shape, Annotations = contents.Annotations with { Modes = [.. modes] } };
    }

    private static string? FirstRow(MatNode[] cells, int index) =>
        cells.ElementAtOrDefault(index)?.Text?.Invoke() is [{ Length: > 0 } row, ..] ? row : null;

    private static string[]? Numbers(MatNode? scale) =>
        scale?.Load is { } load ? Array.ConvertAll(load().Values, value => value.ToString(CultureInfo.InvariantCulture)) : null;
}
