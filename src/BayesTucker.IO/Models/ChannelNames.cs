using System.Globalization;
using System.Text.RegularExpressions;
using BayesTucker.IO.Reading;

namespace BayesTucker.IO;

/// <summary>Goes between the labels of channels, such as a table's headings, and the numbers that a fit knows them by.</summary>
public static partial class ChannelNames
{
    /// <summary>A message lists so many of the labels that would do.</summary>
    private const int MostListed = 12;

    /// <summary>
    /// The channels that have some names, for <see cref="TuckerOptions.Bounds"/> and <see cref="TuckerOptions.Angles"/>.
    /// </summary>
    /// <param name="data">Labelled data, or a saved model's description.</param>
    /// <param name="names">
    /// Labels, such as the headings of columns, or indices of the last mode if that has no labels. The name of the data's one
    /// measured quantity stands for every slice of the last mode.
    /// </param>
    /// <exception cref="ArgumentException">A name is none of these, or is the label of several slices.</exception>
    public static IReadOnlyList<ChannelIndex> FindChannels(this TensorData data, params IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(names);
        return [.. names.SelectMany(name => Find(data, name ?? throw new ArgumentException("The name of a channel is null.")))];
    }

    /// <summary>What the data's file calls a channel: its label, or else its index.</summary>
    /// <param name="data">The data that was fitted, or a saved model's description.</param>
    /// <param name="channel">The channel.</param>
    public static string LabelOf(this TensorData data, ChannelIndex channel)
    {
        ArgumentNullException.ThrowIfNull(data);
        return EntryNames.Label(data, channel.Mode, channel.Index);
    }

    /// <summary>A message, a warning or a reason of a fit, with the data's labels in place of the channels' numbers.</summary>
    /// <param name="data">The data that was fitted, or a saved model's description.</param>
    /// <param name="text">The library's words.</param>
    public static string InOwnWords(this TensorData data, string text)
    {
        ArgumentNullException.ThrowIfNull(data);
        return InOwnWords(data.Modes, data.IndexBase, text);
    }

    internal static string InOwnWords(IReadOnlyList<ModeInfo> modes, int indexBase, string text) =>
        Numbered().Replace(text, match =>
        {
            int[] numbers = [.. match.Groups["n"].Captures.Select(one => int.Parse(one.Value, CultureInfo.InvariantCulture))];
            string? Label(int mode, int index) => modes.ElementAtOrDefault(mode)?.Labels?.ElementAtOrDefault(index);
            return match.Groups["channel"].Success
                ? Label(numbers[1], numbers[0]) is { } label ? $"'{label}'"
                    : FormattableString.Invariant($"{match.Groups["channel"]} {numbers[0] + indexBase} of mode {numbers[1]}")
                : $"reading at ({string.Join(", ", numbers.Select((i, n) => Label(n, i) ?? $"{i + indexBase}"))})";
        });

    /// <summary>A sentence with the modes' names in place of their numbers, if all that it speaks of have one.</summary>
    internal static string WithModeNames(IReadOnlyList<ModeInfo> modes, string text) => ModeNumbers().Replace(text, match =>
    {
        string?[] names = [.. match.Groups["n"].Captures.Select(one => int.Parse(one.Value, CultureInfo.InvariantCulture))
            .Select(n => modes.ElementAtOrDefault(n)?.Name is { } name && name != ModeInfo.DefaultName(n) ? name : null)];
        return names.Contains(null) ? match.Value
            : names.Length == 1 ? names[0]!
            : $"{string.Join(", ", names[..^1])} and {names[^1]}";
    });

    private static ChannelIndex[] Find(TensorData data, string name)
    {
        int last = data.Sizes.Length - 1;
        var modes = Enumerable.Range(0, data.Sizes.Length).Reverse().Where(n => !data.Modes[n].HasDates).ToArray();
        ChannelIndex[] Labelled(StringComparison comparison) => modes
            .Select(n => (data.Modes[n].Labels ?? []).Index().Where(label => label.Item.Equals(name, comparison))
                .Select(label => new ChannelIndex(n, label.Index)).ToArray())
            .FirstOrDefault(found => found is not [], []);
        if (data.Modes[last].Labels is null && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            && number - data.IndexBase is >= 0 and int index && index < data.Sizes[last])
        {
            return [new(last, index)];
        }

        return (Labelled(StringComparison.Ordinal) is [_, ..] exact ? exact : Labelled(StringComparison.OrdinalIgnoreCase)) switch
        {
            [var only] => [only],
            [] when name.Equals(data.ValueName, StringComparison.OrdinalIgnoreCase) =>
                [.. Enumerable.Range(0, data.Sizes[last]).Select(i => new ChannelIndex(last, i))],
            [] => throw new ArgumentException($"There is no channel '{name}'. {Choices(data)}"),
            _ => throw new ArgumentException($"Several channels are called '{name}'. Give each a label of its own."),
        };
    }

    private static string Choices(TensorData data) => data.Modes[^1].Labels is { } labels
        ? $"Give one of {string.Join(", ", labels.Take(MostListed))}{(labels.Count > MostListed ? " and so on" : "")}."
        : $"Give an index of the last mode, from {data.IndexBase} to {data.IndexBase + data.Sizes[^1] - 1}.";

    [GeneratedRegex(
        @"\b(?<channel>channel|Slice) (?<n>[0-9]{1,9}) of mode (?<n>[0-9]{1,9})\b|reading at \(((?<n>[0-9]{1,9})(, )?)+\)")]
    private static partial Regex Numbered();

    [GeneratedRegex(@"\b[Mm]odes? (?<n>[0-9]{1,9})((, | and )(?<n>[0-9]{1,9}))*\b(?![.,][0-9])")]
    private static partial Regex ModeNumbers();
}
