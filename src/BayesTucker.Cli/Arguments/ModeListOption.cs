using System.CommandLine;
using BayesTucker.IO.Text;

namespace BayesTucker.Cli.Arguments;

/// <summary>An option of the form <c>MODE=A,B</c>, which may be repeated. An item that holds a comma is put in quotes.</summary>
internal sealed class ModeListOption : Option<string[]>
{
    public ModeListOption(string name, string description)
        : base(name) => (HelpName, Description) = ("MODE=A,B", description);

    /// <summary>The items for each mode as the user spelt it, or null if the option is absent.</summary>
    public Dictionary<string, IReadOnlyList<string>>? Lists(ParseResult line)
    {
        Dictionary<string, IReadOnlyList<string>> lists = [];
        foreach (string pair in line.GetValue(this) ?? [])
        {
            if (pair.Split('=', 2) is not [{ Length: > 0 } mode, var list] || string.IsNullOrWhiteSpace(list))
            {
                throw new ArgumentException(
                    $"{Name} needs a mode and labels, such as sample=a,b or 1=300..450, but it is '{pair}'.");
            }

            var items = Row.Parse(new StringReader(list), ',').SelectMany(row => row.Cells);
            lists[mode] = [.. lists.GetValueOrDefault(mode, []), .. items];
        }

        return lists.Count > 0 ? lists : null;
    }
}
