using System.Globalization;
using BayesTucker.IO.Arrays;

namespace BayesTucker.IO.Matlab;

/// <summary>Lists the arrays within structs and groups, and recognises the objects of Tensor Toolbox and PLS_Toolbox.</summary>
internal static class MatTree
{
    public static StoredArray[] Flatten(IEnumerable<(string Name, MatNode Node)> variables) =>
        [.. variables.SelectMany(variable => Flatten(variable.Name, variable.Node))];

    private static IEnumerable<StoredArray> Flatten(string name, MatNode node) =>
        AsObject(name, node) is { } whole ? [whole]
        : node.Members.Count > 0 ? node.Members.SelectMany(member => Flatten(name + member.Suffix, member.Node))
        : [new StoredArray(name, node.Shape, node.Kind, node.Load)];

    private static StoredArray? AsObject(string name, MatNode node) => (node.ClassName, node["data"]) switch
    {
        ("tensor", { } data) => new(name, data.Shape, data.Kind, data.Load),
        ("dataset", { Load: { } load } data) => new(name, data.Shape, data.Kind, () => Labelled(load(), node)),
        ("sptensor", _) => SparseTensor(name, node),

        // The parts of a model are not data, so none of them may be taken for the file's tensor.
        ("ktensor" or "ttensor", _) => new(name, [], $"a factored {node.ClassName}"),
        _ => null,
    };

    private static StoredArray? SparseTensor(string name, MatNode node)
    {
        if (node["subs"]?.Load is not { } subscripts || node["vals"]?.Load is not { } values
            || node["size"] is not { Load: { } sizes } size)
        {
            return null;
        }

        Limits.CheckModes((long)Limits.Cells(size.Shape));
        long[] shape = Array.ConvertAll(sizes().Values, extent => (long)extent);
        return new(name, shape, StoredArray.Sparse, () =>
            MatNode.Listed(Limits.Sizes(shape), subscripts().Values, values().Values, first: 1));
    }

    /// <summary>
    /// A data set keeps its labels and axis scales in cell arrays with a row for each mode: the values, then their name.
    /// </summary>
    private static Contents Labelled(Contents contents, MatNode dataSet)
    {
        int order = contents.Shape.Length;
        MatNode[] labels = CellsOf("label"), scales = CellsOf("axisscale"), titles = CellsOf("title");
        return contents with
        {
            Annotations = contents.Annotations with { Modes = [.. Enumerable.Range(0, order).Select(Describe)] },
        };

        MatNode[] CellsOf(string field) =>
            dataSet[field] is { Cells: { } cells, Shape: [var rows, ..] } && rows == order ? cells() : [];

        ModeInfo Describe(int mode)
        {
            string? name = FirstRow(titles, mode) ?? FirstRow(scales, order + mode) ?? FirstRow(labels, order + mode);
            string[]? given = Fitting(labels.ElementAtOrDefault(mode)?.Text?.Invoke())
                ?? Fitting(Numbers(scales.ElementAtOrDefault(mode)));
            return new ModeInfo(name ?? ModeInfo.DefaultName(mode), given);

            string[]? Fitting(string[]? texts) => texts?.Length == contents.Shape[mode] ? texts : null;
        }
    }

    private static string? FirstRow(MatNode[] cells, int index) =>
        cells.ElementAtOrDefault(index)?.Text?.Invoke() is [{ Length: > 0 } row, ..] ? row : null;

    private static string[]? Numbers(MatNode? scale) =>
        scale?.Load is { } load ? Array.ConvertAll(load().Values, value => value.ToString(CultureInfo.InvariantCulture)) : null;
}
