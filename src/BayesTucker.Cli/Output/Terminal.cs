using System.Text;
using System.Text.RegularExpressions;

namespace BayesTucker.Cli.Output;

/// <summary>Where the tool prints.</summary>
/// <param name="Results">Standard output.</param>
/// <param name="Messages">Standard error.</param>
/// <param name="IsWatched">Whether <paramref name="Messages"/> is a screen that can show progress.</param>
internal sealed partial record Terminal(TextWriter Results, TextWriter Messages, bool IsWatched = false)
{
    /// <summary>
    /// The process's own streams, in UTF-8. Unlike <see cref="Console.Out"/>, they send no escapes when first used.
    /// </summary>
    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = Encoding.UTF8;
        }

        return new Terminal(
            new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true },
            new StreamWriter(Console.OpenStandardError()) { AutoFlush = true },
            !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");
    }

    public static string ForUsers(string sentence) => Aside().Replace(sentence, "").TrimEnd();

    public void Print(string results)
    {
        try
        {
            Results.Write(results);
        }
        catch (IOException error)
        {
            throw new WriteFailedException($"Cannot write to standard output. {error.Message}", error);
        }
    }

    public void Note(IEnumerable<string> notes) => Say("note", notes);

    public void Warn(IEnumerable<string> warnings) => Say("warning", warnings);

    public void Complain(string problem) => Say("error", problem.Split('\n'));

    /// <summary>What a message of the library says to programmers alone.</summary>
    [GeneratedRegex(@" \((Parameter '\w+'|(\w+Options|\w+File)\.\w+)\)")]
    private static partial Regex Aside();

    private void Say(string kind, IEnumerable<string> sentences)
    {
        foreach (string sentence in sentences)
        {
            Messages.WriteLine($"{kind}: {Words.Printable(ForUsers(sentence))}");
        }
    }
}
