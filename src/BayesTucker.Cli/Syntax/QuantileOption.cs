using System.CommandLine;
using System.Globalization;

namespace BayesTucker.Cli.Syntax;

/// <summary><c>--quantile P=FILE</c>, given once for each probability.</summary>
internal sealed class QuantileOption : Option<string[]>
{
    private readonly bool _needsFile;

    /// <summary>Declares the option.</summary>
    /// <param name="description">What it does, for the help.</param>
    /// <param name="needsFile">False for a verb that has a table of its own to put a quantile in.</param>
    public QuantileOption(string description, bool needsFile = true)
        : base("--quantile") => (HelpName, Description, _needsFile) = (needsFile ? "P=FILE" : "P[=FILE]", description, needsFile);

    /// <summary>Each probability with its file, if it has one, in the order given.</summary>
    public (double Probability, string? Path)[] Requests(ParseResult line) => Array.ConvertAll(line.GetValue(this) ?? [], Parse);

    private (double, string?) Parse(string text)
    {
        string[] parts = text.Split('=', 2);
        bool isNumber = double.TryParse(parts[0], NumberStyles.Float, CultureInfo.InvariantCulture, out double probability);
        return isNumber && probability is > 0 and < 1 && (parts is [_, { Length: > 0 }] || (parts is [_] && !_needsFile))
            ? (probability, parts.ElementAtOrDefault(1))
            : throw new ArgumentException(
                $"{Name} needs {HelpName} with P above 0 and below 1, such as 0.975=high.csv, but it is '{text}'.");
    }
}
