using BayesTucker.IO.Arrays;

namespace BayesTucker.IO.Matlab;

/// <summary>Lists the arrays within structs and groups, and recognises the objects of Tensor Toolbox and PLS_Toolbox.</summary>
internal static class MatTree
{
    /// <summary>Lists the arrays of some variables.</summary>
    /// <param name="variables">A file's variables.</param>
    /// <param name="includedOnly">Whether a data set of PLS_Toolbox is read without what it excludes.</param>
    public static StoredArray[] Flatten(IEnumerable<(string Name, MatNode Node)> variables, bool includedOnly)
    {
        return [.. variables.SelectMany(variable => Arrays(variable.Name, variable.Node))];

        IEnumerable<StoredArray> Arrays(string name, MatNode node)
        {
            var members = node.Members.SelectMany(member => Arrays(name + member.Suffix, member.Node));
            var itself = new StoredArray(name, node.Shape, node.Kind, node.Load)
            {
                IsAuxiliary = node.IsAuxiliary,
                Advice = node.Advice,
                Strings = node.Strings,
            };
            return AsObject(name, node, includedOnly) is { } whole ? [whole]
                : node.Advice is not null ? [itself, .. members.Select(member => member with { IsAuxiliary = true })]
                : node.Members.Count > 0 ? members : [itself];
        }
    }

    private static StoredArray? AsObject(string name, MatNode node, bool includedOnly) => (node.ClassName, node["data"]) switch
    {
        ("tensor", { } data) => new(name, data.Shape, data.Kind, data.Load),
        ("dataset", { Load: { } load } data) =>
            new(name, data.Shape, data.Kind, () => PlsDataSet.Describe(load(), node, includedOnly)),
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
}
