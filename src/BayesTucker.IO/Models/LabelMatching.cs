using BayesTucker.IO.Models;
using BayesTucker.IO.Reading;

namespace BayesTucker.IO;

/// <summary>Finds modes and entries by the names that a file gives them, and matches one file's names with another's.</summary>
public static class LabelMatching
{
    /// <summary>The number of the mode that has a name, in any letter case, or whose number from 0 is written out.</summary>
    /// <param name="data">Labelled data, or a saved model's description.</param>
    /// <param name="name">The name or the number.</param>
    /// <exception cref="ArgumentException">There is no such mode.</exception>
    public static int FindMode(this TensorData data, string name) =>
        ModeInfo.Find((data ?? throw new ArgumentNullException(nameof(data))).Modes, name, $"There is no mode '{name}'.");

    /// <summary>The index, counted from 0, of the entry that has some labels.</summary>
    /// <param name="data">Labelled data, or a saved model's description.</param>
    /// <param name="labels">
    /// One label per mode, in any spelling of the same name, number or date. A mode without labels takes an index.
    /// </param>
    /// <exception cref="TensorFormatException">A label is not one of its mode's.</exception>
    public static int[] IndexOf(this TensorData data, params string[] labels)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(labels);
        return new EntryNames(data, new ReadOptions()).Find(labels, $"Entry {string.Join(',', labels)}");
    }

    /// <summary>Refuses a companion of the data, such as its weights, whose indices stand for other things.</summary>
    /// <param name="data">The data.</param>
    /// <param name="other">The companion.</param>
    /// <param name="name">What the message calls the companion.</param>
    /// <exception cref="ArgumentException">The shapes or the labels differ.</exception>
    public static void CheckMatches(this TensorData data, TensorData other, string name)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(other);
        if (!other.Shape.SequenceEqual(data.Shape))
        {
            throw new ArgumentException(
                $"The shape of {name} is {Sizes(other)}, but the data's is {Sizes(data)}.");
        }

        foreach (var (ours, theirs) in data.Modes.Zip(other.Modes))
        {
            ours.CheckMatches(theirs, name);
        }
    }

    /// <summary>The only mode in which new slices have labels that a model lacks, or else the only one of another size.</summary>
    /// <param name="data">The new slices.</param>
    /// <param name="model">A saved model's description.</param>
    /// <exception cref="ArgumentException">No mode stands out, or several do.</exception>
    public static int FindNewMode(this TensorData data, TensorData model)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(model);
        var names = new EntryNames(model, new ReadOptions());
        var modes = Enumerable.Range(0, data.Shape.Count == model.Shape.Count ? data.Shape.Count : 0);
        ModeInfo Given(int n) => data.Modes.FirstOrDefault(mode => mode.Name == model.Modes[n].Name) ?? data.Modes[n];
        int[] relabelled = [.. modes.Where(n => Given(n).Labels?.Any(label => names.IndexOf(n, label) is null) == true)];
        int[] differing = relabelled.Length > 0
            ? relabelled
            : [.. modes.Where(n => (Given(n).Labels?.Count ?? data.Shape[n]) != model.Shape[n])];
        return differing is [int only] ? only : throw new ArgumentException(
            $"The slices are {Sizes(data)} and the model is {Sizes(model)}, " +
            $"which does not tell in which mode they are new. Give --mode with one of {string.Join(", ", model.Modes)}.");
    }

    /// <summary>
    /// Lays data out as a model's data was. A table or a list may leave indices out, or have its modes and labels in another
    /// order. Data without a domain takes the model's, unless that varies along the free mode.
    /// </summary>
    /// <param name="data">The data.</param>
    /// <param name="model">A saved model's description.</param>
    /// <param name="free">A mode that keeps its own size and labels, as that of new slices does.</param>
    /// <exception cref="ArgumentException">The data has a label or a size that the model lacks.</exception>
    public static TensorData AlignedWith(this TensorData data, TensorData model, int? free = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(model);
        int[] source = Sources(data, model, free);
        var entries = data.Sparse ?? SparseTensor.FromDense(data.Dense!);
        var names = new EntryNames(model, new ReadOptions());
        var (shape, modes, indices) = (model.Shape.ToArray(), model.Modes.ToArray(), new int[source.Length][]);
        var moves = new int[]?[source.Length];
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
                int[] places = moves[n] = [.. labels.Select(label => names.IndexOf(n, label)
                    ?? throw new ArgumentException($"The model has no {modes[n].Name} called '{label}'."))];
                indices[n] = Array.ConvertAll(indices[n], index => places[index]);
            }
            else if (data.Shape[from] > shape[n] || (data.Shape[from] < shape[n] && data.Sparse is null))
            {
                throw Mismatch(data, model, free);
            }
        }

        var known = model.Annotations.Domain;
        var domain = data.Annotations.Domain?.Moved(shape, source, moves)
            ?? (known is null || (free is { } mode && known.Extent[mode] > 1) ? null : known with { Shape = shape });
        var file = data.Annotations.Source?.Moved(shape, source, moves);
        var aligned = new TensorData(
            null,
            SparseTensor.FromCoordinates(shape, indices, entries.Values.ToArray()),
            data.Annotations with { Modes = modes, Domain = domain, Source = file });
        domain?.Blank(aligned);
        return aligned;
    }

    /// <summary>Where each of a model's indices lies in the data so far, for <see cref="UpdateOptions.Places"/>.</summary>
    /// <param name="model">A saved model's description.</param>
    /// <param name="data">The data so far. A mode is matched by its labels if both have them, and else by position.</param>
    /// <exception cref="ArgumentException">The data has other modes, or lacks a label. The message names both.</exception>
    public static IReadOnlyList<IReadOnlyList<int>?> PlacesIn(this TensorData model, TensorData data)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        static bool IsNamed(ModeInfo mode, int n) => mode.Name != ModeInfo.DefaultName(n);
        if (data.Sizes.Length != model.Sizes.Length || model.Modes.Zip(data.Modes).Where((pair, n) =>
            IsNamed(pair.First, n) && IsNamed(pair.Second, n)
                && !pair.First.Name.Equals(pair.Second.Name, StringComparison.OrdinalIgnoreCase)).Any())
        {
            throw new ArgumentException(
                $"The data's modes are {string.Join(" × ", data.Modes)}, " +
                $"but the model's are {string.Join(" × ", model.Modes)}. " +
                "Read it with the options that the model's data had, such as --fold.");
        }

        var names = new EntryNames(data, new ReadOptions());
        return [.. model.Modes.Select((mode, n) =>
            mode.Labels is not { } labels || data.Modes[n].Labels?.Take(labels.Count).SequenceEqual(labels) != false ? null
            : labels.Select(label => names.IndexOf(n, label) ?? throw new ArgumentException(
                $"The model's {mode.Name} (mode {n}) has '{label}', which the data lacks or repeats. " +
                "An update takes all of the model's own data, old and new.")).ToArray())];
    }

    /// <summary>Describes the slices that follow some data, so that a forecast is written with their times or numbers.</summary>
    /// <param name="data">The data.</param>
    /// <param name="mode">The mode that goes on.</param>
    /// <param name="count">The number of slices.</param>
    public static TensorData Following(this TensorData data, int mode, int count)
    {
        ArgumentNullException.ThrowIfNull(data);
        Tensors.Shapes.CheckMode(mode, data.Sizes.Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        return DataTime.Describe(data, mode, data.Sizes[mode], count);
    }

    /// <summary>Options that put a table's times on the grid that a model's data had, unless they name a grid already.</summary>
    /// <param name="options">The other choices of reading.</param>
    /// <param name="model">A saved model's description.</param>
    public static ReadOptions OnGridOf(this ReadOptions options, TensorData model)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(model);
        if (model.Annotations.Table is not { Time: { Step: > 0 } time } table)
        {
            return options;
        }

        // Months differ in length, so a step of four weeks or more is found from the times again.
        var step = TimeSpan.FromTicks(time.Step);
        Period? fold = !time.IsFolded ? null : (step * model.Sizes[table.TimeMode + 1]).Days > 1 ? Period.Week : Period.Day;
        step = step.Days < 28 ? step : ReadOptions.AutoStep;
        return options with { Step = options.Step ?? step, Fold = options.Fold ?? fold };
    }

    /// <summary>The data so far, within the model's domain unless it has one of its own.</summary>
    /// <param name="data">The data so far.</param>
    /// <param name="model">A saved model's description.</param>
    /// <param name="places">The result of <see cref="PlacesIn"/>.</param>
    internal static TensorData WithDomainOf(this TensorData data, TensorData model, IReadOnlyList<IReadOnlyList<int>?> places)
    {
        // Data that is too small is left for the update to refuse.
        if (data.Annotations.Domain is not null || model.Annotations.Domain is not { } known
            || model.Sizes.Where((size, n) => size > data.Sizes[n]).Any())
        {
            return data;
        }

        var domain = known.Moved(data.Sizes, [.. Enumerable.Range(0, data.Sizes.Length)], places);
        return domain.Blanked(new TensorData(data.Dense, data.Sparse, data.Annotations with { Domain = domain }));
    }

    /// <summary>What a file calls each index of a mode.</summary>
    internal static IEnumerable<string> SliceLabels(this TensorData data, int mode) =>
        Enumerable.Range(0, data.Sizes[mode]).Select(i => EntryNames.Label(data, mode, i));

    internal static void CheckMatches(this ModeInfo mode, ModeInfo other, string name)
    {
        if (mode.Labels is { } ours && other.Labels is { } theirs
            && !ours.SequenceEqual(theirs, StringComparer.OrdinalIgnoreCase))
        {
            throw new ArgumentException(
                $"The labels for {mode.Name} in {name} differ from the data's. Give both the same, in the same order.");
        }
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

    private static string Sizes(TensorData data) => string.Join(" × ", data.Sizes);

    private static ArgumentException Mismatch(TensorData data, TensorData model, int? free) => new(
        $"The data's shape is {Sizes(data)}, but the model's is {Sizes(model)}." +
        (free is { } mode ? $" They may differ only in {model.Modes[mode].Name}." : ""));
}
