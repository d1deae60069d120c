using BayesTucker.IO.Arrays;
using BayesTucker.IO.Reading;

namespace BayesTucker.IO;

/// <summary>Keeps or drops slices by their labels. Whatever the file said about the slices that stay goes with them.</summary>
/// <example><code>
/// var x = DenseTensor.FromFunction([3, 4, 2], i => i[0] + i[1] + i[2]);
/// var data = new TensorData(x, [new("sample", ["a", "b", "c"]), new("nm", ["300", "350", "400", "450"]), new("scan")]);
/// TensorData kept = data.Without("sample", ["b"]).Select("nm", ["340..420"]);
/// Console.WriteLine(string.Join(", ", kept.Modes[1].Labels!));
/// </code></example>
public static class LabelSelection
{
    /// <summary>A copy with only some slices of a mode, in the order that they had.</summary>
    /// <param name="data">The data, which is left unchanged.</param>
    /// <param name="mode">The mode's name, or its number from 0.</param>
    /// <param name="labels">
    /// Labels, or ranges such as <c>300..450</c> that include both ends and may leave one out. A date stands for all the times
    /// within it. A mode without labels takes indices, and its slices keep those as their labels.
    /// </param>
    /// <exception cref="ArgumentException">There is no such mode, an item names no slice, or no slice would be left.</exception>
    public static TensorData Select(this TensorData data, string mode, IEnumerable<string> labels) =>
        Filter(data, FindMode(data, mode), labels ?? throw new ArgumentNullException(nameof(labels)), []);

    /// <summary>A copy without some slices of a mode.</summary>
    /// <inheritdoc cref="Select"/>
    public static TensorData Without(this TensorData data, string mode, IEnumerable<string> labels) =>
        Filter(data, FindMode(data, mode), null, labels ?? throw new ArgumentNullException(nameof(labels)));

    /// <summary>Applies the selections of some options. All of them name the slices as the file has them.</summary>
    internal static TensorData Apply(TensorData data, ReadOptions options)
    {
        ILookup<int, IReadOnlyList<string>> ByMode(IReadOnlyDictionary<string, IReadOnlyList<string>>? lists, string option) =>
            (lists ?? new Dictionary<string, IReadOnlyList<string>>()).ToLookup(
                list => ModeInfo.Find(data.Modes, list.Key, $"{option} needs a mode, but '{list.Key}' is not one."),
                list => list.Value);
        var (selected, excluded) = (ByMode(options.Select, OptionNames.Select), ByMode(options.Exclude, OptionNames.Exclude));
        foreach (int n in Enumerable.Range(0, data.Sizes.Length).Where(n => selected.Contains(n) || excluded.Contains(n)))
        {
            var wanted = selected.Contains(n) ? selected[n].SelectMany(list => list) : null;
            data = Filter(data, n, wanted, excluded[n].SelectMany(list => list), options.DateOrder);
        }

        return data;
    }

    /// <summary>
    /// Cuts a companion of some data, such as its weights or a blank, as that data was cut. Their last modes go together, and a
    /// mode is left as it is unless it has the size that the data's had, or has all of the data's labels and more.
    /// </summary>
    internal static TensorData CutLike(this TensorData other, IEnumerable<ModeInfo> like)
    {
        foreach (var (mode, n) in like.Reverse().Zip(Enumerable.Range(0, other.Sizes.Length).Reverse()))
        {
            if (mode.Labels is { } ours && other.Modes[n].Labels is { } theirs && theirs.Count > ours.Count)
            {
                var names = new EntryNames(other, new ReadOptions());
                int[] places = [.. ours.Select(label => names.IndexOf(n, label) ?? -1)];
                other = places.Contains(-1) ? other : other.Take(n, places);
            }
            else if (other.Modes[n].Labels is null && mode.Origin is { } origin && origin.Size == other.Sizes[n])
            {
                var cut = other.Take(n, origin.Kept);
                other = new TensorData(cut.Dense, cut.Sparse, cut.Annotations with
                {
                    Modes = [.. cut.Modes.Select((own, m) => m == n ? new ModeInfo(own.Name) : own)],
                });
            }
        }

        return other;
    }

    private static int FindMode(TensorData data, string mode)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(mode);
        return ModeInfo.Find(data.Modes, mode, $"There is no mode '{mode}'.");
    }

    private static TensorData Filter(
        TensorData data, int mode, IEnumerable<string>? wanted, IEnumerable<string> unwanted, DateOrder? dates = null)
    {
        var finder = new SliceFinder(data, mode, dates);
        int[] kept =
            [.. (wanted?.SelectMany(finder.Find) ?? Enumerable.Range(0, data.Sizes[mode]))
                .Except(unwanted.SelectMany(finder.Find))];
        return kept.Length > 0
            ? data.Take(mode, [.. kept.Order()])
            : throw new ArgumentException($"That leaves no slice of {data.Modes[mode]}. Keep at least one.");
    }
}
