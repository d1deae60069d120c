using BayesTucker.Cli.Output;
using BayesTucker.IO;
using BayesTucker.IO.Models;

namespace BayesTucker.Cli.Fitting;

/// <summary>
/// Lays a file out as a saved model's data was. A table or a list may leave indices out, or have them in another order.
/// </summary>
internal static class Alignment
{
    /// <summary>The entries, with the model's modes and labels. Only the mode <paramref name="free"/> keeps its own.</summary>
    public static TensorData AlignedWith(this TensorData data, TensorData model, int? free = null)
    {
        int[] source = Sources(data, model, free);
        var entries = data.Sparse ?? SparseTensor.FromDense(data.Dense!);
        var names = new EntryNames(model, new ReadOptions());
        var (shape, modes, indices) = (model.Shape.ToArray(), model.Modes.ToArray(), new int[source.Length][]);
        foreach (var (n, from) in source.Index())
        {
            indices[n] = from < 0 ? new int[entries.Count] : entries.Indices(from).ToArray();
            if (n == free)
            {
                (shape[n], modes[n]) =
                    (from < 0 ? 1 : data.Shape[from], new ModeInfo(modes[n].Name, from < 0 ? null : data.Modes[from].Labels));
            }
            else if (data.Modes[from].Labels is { } labels && (modes[n].Labels is not null || labels.Count != shape[n]))
            {
                int[] places = [.. labels.Select(label => names.IndexOf(n, label)
                    ?? throw new ArgumentException($"The model has no {modes[n].Name} called '{label}'."))];
                indices[n] = Array.ConvertAll(indices[n], index => places[index]);
            }
            else if (data.Shape[from] > shape[n] || (data.Shape[from] < shape[n] && data.Sparse is null))
            {
                throw Mismatch(data, model, free);
            }
        }

        var aligned = SparseTensor.FromCoordinates(shape, indices, entries.Values.ToArray());
        return new TensorData(null, aligned, data.Annotations with { Modes = modes });
    }

    /// <summary>
    /// For each of the model's modes, the data's: by name if all names agree, else by place. A single slice has −1.
    /// </summary>
    private static int[] Sources(TensorData data, TensorData model, int? free)
    {
        int order = model.Shape.Count;
        int? absent = data.Shape.Count == order ? null
            : data.Shape.Count == order - 1 && free is not null ? free
            : throw Mismatch(data, model, free);
        List<string> given = [.. data.Modes.Select(mode => mode.Name.ToUpperInvariant())];
        int[] named = [.. model.Modes.Select((mode, n) => n == absent ? -1 : given.IndexOf(mode.Name.ToUpperInvariant()))];
        return named.Where(from => from >= 0).Distinct().Count() == given.Count
            ? named
            : [.. Enumerable.Range(0, order).Select(n => n == absent ? -1 : n > absent ? n - 1 : n)];
    }

    private static ArgumentException Mismatch(TensorData data, TensorData model, int? free) => new(
        $"The data's shape is {Words.Sizes(data.Shape)}, but the model's is {Words.Sizes(model.Shape)}." +
        (free is { } mode ? $" They may differ only in {model.Modes[mode].Name}." : ""));
}
