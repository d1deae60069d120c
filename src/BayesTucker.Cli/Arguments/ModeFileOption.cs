using System.CommandLine;

namespace BayesTucker.Cli.Arguments;

/// <summary>An option of the form <c>MODE=FILE</c>, given once for each such mode.</summary>
internal sealed class ModeFileOption : Option<string[]>
{
    public ModeFileOption(string name, string description)
        : base(name) => (HelpName, Description) = ("MODE=FILE", description);

    /// <summary>The path for each mode as the user spelt it, or null if the option is absent.</summary>
    public Dictionary<string, string>? Files(ParseResult line)
    {
        Dictionary<string, string> files = [];
        foreach (string pair in line.GetValue(this) ?? [])
        {
            if (pair.Split('=', 2) is not [{ Length: > 0 } mode, { Length: > 0 } path])
            {
                throw new ArgumentException($"{Name} needs MODE=FILE, but it is '{pair}'.");
            }

            if (!files.TryAdd(mode, path))
            {
                throw new ArgumentException($"{Name} is given twice for {mode}.");
            }
        }

        return files.Count > 0 ? files : null;
    }
}
