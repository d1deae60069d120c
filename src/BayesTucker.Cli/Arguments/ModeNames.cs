using System.CommandLine;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Arguments;

/// <summary>Finds the modes that an option names.</summary>
internal static class ModeNames
{
    /// <summary>The modes that an option lists, or null if it is absent.</summary>
    public static int[]? Find(this IReadOnlyList<ModeInfo> modes, ValueOption option, ParseResult line) =>
        option.Items(line)?.Select(word => modes.Find(word, option.Name)).ToArray();

    public static int Find(this IReadOnlyList<ModeInfo> modes, string word, string option) =>
        ModeInfo.Find(modes, word, $"{option} needs a mode, but '{word}' is not one.");
}
