using System.Globalization;
using System.Text;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Reading;

/// <summary>
/// Finds entries by the words that their data's file used: a label where a mode has labels, and otherwise an index.
/// </summary>
/// <param name="data">The labels and the first index.</param>
/// <param name="options">With an index base, every word is an index. The date order settles ambiguous dates.</param>
internal sealed class EntryNames(TensorData data, ReadOptions options)
{
    /// <summary>Stands for a spelling that fits several labels.</summary>
    private const int Ambiguous = -1;

    private readonly Dictionary<string, int>?[] _exact = new Dictionary<string, int>?[data.Sizes.Length];
    private readonly Dictionary<string, int>?[] _loose = new Dictionary<string, int>?[data.Sizes.Length];

    public TensorData Data => data;

    /// <summary>What a file calls one index of a mode.</summary>
    public static string Label(TensorData data, int mode, int index) =>
        data.Modes[mode].Labels?[index] ?? (index + data.IndexBase).ToString(CultureInfo.InvariantCulture);

    /// <summary>The word that <see cref="Find"/> takes for one index of a mode.</summary>
    public string Word(int mode, int index) =>
        options.IndexBase is { } first ? (index + first).ToString(CultureInfo.InvariantCulture) : Label(data, mode, index);

    /// <summary>The entry's index from 0.</summary>
    /// <param name="words">One for each mode.</param>
    /// <param name="place">Where the words stand, for a message.</param>
    public int[] Find(string[] words, string place)
    {
        if (words.Length != data.Sizes.Length)
        {
            throw new TensorFormatException(
                $"{place}: an entry needs {data.Sizes.Length} labels or indices ({string.Join(", ", data.Modes)}), " +
                $"but it has {words.Length}.");
        }

        return [.. words.Select(
            (word, n) => IndexOf(n, word) ?? throw new TensorFormatException($"{place}: {Row.Quote(word)} {Problem(n)}"))];
    }

    public int? IndexOf(int mode, string word)
    {
        if (LabelsOf(mode) is not { } labels)
        {
            return Numbers.Index(word) - First is >= 0 and int index && index < data.Sizes[mode] ? index : null;
        }

        var exact = _exact[mode] ??= Table(labels, label => label);
        if (!exact.TryGetValue(word, out int found))
        {
            var loose = _loose[mode] ??= Table(labels, label => Key(label, DateOrder.YearFirst));
            found = exact[word] = loose.GetValueOrDefault(Key(TableWriter.Unguard(word), options.DateOrder), Ambiguous);
        }

        return found == Ambiguous ? null : found;
    }

    private int First => options.IndexBase ?? data.IndexBase;

    private static Dictionary<string, int> Table(IReadOnlyList<string> labels, Func<string, string> key)
    {
        var table = new Dictionary<string, int>();
        foreach (var (index, spelling) in labels.Select(key).Index())
        {
            table[spelling] = table.ContainsKey(spelling) ? Ambiguous : index;
        }

        return table;
    }

    /// <summary>What all spellings of one number, date or name share. A date that can be read in two ways stays a name.</summary>
    private static string Key(string word, DateOrder? order)
    {
        // A double cannot tell longer codes apart.
        if (!(word.Length > 15 && word.All(char.IsAsciiDigit))
            && (Numbers.Parse(word, '.') ?? Numbers.Parse(word, ',')) is { } number)
        {
            return FormattableString.Invariant($"number {number + 0.0}");
        }

        string name = word.Normalize(NormalizationForm.FormKC).ToUpperInvariant();
        return DateOf(word, order) is [var date]
            ? FormattableString.Invariant($"date {date.Rank} {date.Name}")
            : "name " + string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }

    private static LabelOrder.Key[]? DateOf(string word, DateOrder? order)
    {
        try
        {
            return Dates.Keys([new Spelling(word, 0)], order);
        }
        catch (TensorFormatException)
        {
            return null;
        }
    }

    private IReadOnlyList<string>? LabelsOf(int mode) => options.IndexBase is null ? data.Modes[mode].Labels : null;

    private string Problem(int mode) => LabelsOf(mode) is not { } labels
        ? $"is not an index of {data.Modes[mode]}, which runs from {First} to {First + data.Sizes[mode] - 1}."
        : $"does not name one label of {data.Modes[mode]}, which runs from {Row.Quote(labels[0])} to {Row.Quote(labels[^1])}. " +
            (DateOf(labels[0], null) is null ? "" : $"Write dates in that form, or give {OptionNames.DateOrder}. ") +
            $"To give indices instead, add {OptionNames.IndexBase}.";
}
