using System.CommandLine;

namespace BayesTucker.Cli.Syntax;

/// <summary>An option without a value.</summary>
internal sealed class Flag : Option<bool>
{
    public Flag(string name, string description)
        : base(name) => (Description, Arity) = (description, ArgumentArity.Zero);

    public static Flag Json() => new("--json", "Print one JSON object instead of the summary.");

    public static Flag Denoise() => new("--denoise", "Replace the observed entries with fitted values too.");

    public static Flag Clean() =>
        new("--clean", "Replace spikes, frozen values, error codes and readings outside --bounds by fills.");

    public static Flag AbsentZero() =>
        new("--absent-zero", "Take the entries that a list or a table leaves out as zero, as decompose does.");

    public bool IsOn(ParseResult line) => line.GetValue(this);
}
