using System.Text;
using BayesTucker.Cli.Syntax;

namespace BayesTucker.Cli.Verbs;

/// <summary>A verb's help: what it is for, an example, and its options by purpose.</summary>
internal static class VerbHelp
{
    private const int Width = 110, NameWidth = 32;

    public static string Of(Verb verb)
    {
        var text = new StringBuilder();
        string arguments =
            string.Join(' ', verb.Arguments.Select(one => one.Arity.MinimumNumberOfValues > 0 ? one.Name : $"[{one.Name}...]"));
        text.Append(
            null, $"{verb.Description}\n\nUsage:    bayestucker {verb.Name} {arguments} [options]\nExample:  {verb.Example}\n\n");
        verb.Arguments.ToList().ForEach(argument => AddEntry(text, argument.Name, argument.Description!));
        foreach (var (title, options) in verb.Groups)
        {
            text.Append(null, $"\n{title}:\n");
            options.Where(option => !option.Hidden).ToList().ForEach(
                option => AddEntry(text, option is Flag ? option.Name : $"{option.Name} {option.HelpName}", option.Description!));
        }

        AddEntry(text.Append('\n'), "-?, -h, --help", "Show this help.");
        return text.ToString().ReplaceLineEndings();
    }

    private static void AddEntry(StringBuilder text, string name, string description)
    {
        string line = $"  {name} ";
        foreach (string word in description.Split(' '))
        {
            if (line.Length + word.Length >= Width || (line.Length > NameWidth && line == $"  {name} "))
            {
                text.Append(line.TrimEnd()).Append('\n');
                line = "";
            }

            line = $"{line.PadRight(NameWidth)} {word}";
        }

        text.Append(line).Append('\n');
    }
}
