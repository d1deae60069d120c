using System.CommandLine;
using System.CommandLine.Parsing;

namespace BayesTucker.Cli.Syntax;

/// <summary>A file named by its position. A misspelt option is never taken for one.</summary>
internal sealed class FileArgument : Argument<string>
{
    public FileArgument(string name, string description)
        : base(name)
    {
        Description = description;
        Validators.Add(RefuseOptions);
    }

    public static FileArgument Input() => new("INPUT", "A table, an array, a grid, a scan or a picture, or a folder of them.");

    public static FileArgument Model() => new("MODEL", "A file saved with --model.");

    public static void RefuseOptions(ArgumentResult result)
    {
        if (result.Tokens.FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal)) is { } word)
        {
            result.AddError($"There is no option {word}.");
        }
    }

    public string Path(ParseResult line) => line.GetRequiredValue(this);
}
