using System.CommandLine;
using System.Globalization;
using BayesTucker.Cli.Output;
using BayesTucker.IO;

namespace BayesTucker.Cli.Arguments;

/// <summary>Finds the mode that a user means, and checks that two files mean the same by theirs.</summary>
internal static class ModeNames
{
    /// <summary>Refuses a companion of the data whose indices stand for other things.</summary>
    public static void CheckMatches(this TensorData data, TensorData? other, string option)
    {
        if (other is not null && !other.Shape.SequenceEqual(data.Shape))
        {
            throw new ArgumentException(
                $"The shape of {option} is {Words.Sizes(other.Shape)}, but the data's is {Words.Sizes(data.Shape)}.");
        }

        foreach (var (ours, theirs) in data.Modes.Zip(other?.Modes ?? []))
        {
            ours.CheckMatches(theirs, option);
        }
    }

    /// <inheritdoc cref="CheckMatches(TensorData, TensorData?, string)"/>
    public static void CheckMatches(this ModeInfo mode, ModeInfo other, string option)
    {
        if (mode.Labels is { } ours && other.Labels is { } theirs
            && !ours.SequenceEqual(theirs, StringComparer.OrdinalIgnoreCase))
        {
            throw new ArgumentException(
                $"The labels for {mode.Name} in {option} differ from the data's. Give both the same, in the same order.");
        }
    }

    /// <summary>The modes that an option lists, or null if it is absent.</summary>
    public static int[]? Find(this IReadOnlyList<ModeInfo> modes, ValueOption option, ParseResult line) =>
        option.Items(line)?.Select(word => modes.Find(word, option.Name)).ToArray();

    /// <summary>The mode with a number from 0, or with a name in any letter case.</summary>
    public static int Find(this IReadOnlyList<ModeInfo> modes, string word, string option)
    {
        if (int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number < modes.Count)
        {
            return number;
        }

        int[] named =
            [.. Enumerable.Range(0, modes.Count).Where(n => modes[n].Name.Equals(word, StringComparison.OrdinalIgnoreCase))];
        return named is [int mode] ? mode : throw new ArgumentException(
            $"{option} needs a mode, but '{word}' is not one. Give a number from 0 to {modes.Count - 1}, " +
            $"or one of {string.Join(", ", modes)}.");
    }
}
