namespace BayesTucker.Plots.Page;

/// <summary>What an automatic fit chose, as a list, and the tests that it chose by, as tables.</summary>
internal static class ChoiceSection
{
    public static void Write(Html page, Subject subject)
    {
        if (subject.Blend is not { } blend)
        {
            return;
        }

        // The reasons end with an account of each test, whose figures read better in a table.
        BlendTest[] tests = [.. blend.Tests.Where(test => test.Count > 0)];
        string[] openings = Array.ConvertAll(tests, test => $"On {Words.Count(test.Count)} entries ");
        string[] reasons = [.. blend.Reasons
            .TakeWhile(reason => !openings.Any(opening => reason.StartsWith(opening, StringComparison.Ordinal)))
            .Select(subject.InOwnWords)];
        page.Section("How the answer was chosen");
        page.Paragraph(reasons[0]);
        page.List(reasons[1..]);
        foreach (var test in tests)
        {
            Test(page, subject, test);
        }
    }

    private static void Test(Html page, Subject subject, BlendTest test)
    {
        // An error over several channels has no unit, so only its ratios mean anything.
        bool isRelative = subject.HasChannels && test.Error > 0;
        string Error(double error) => isRelative ? Words.Number(error / test.Error) : Words.Number(error, 4);
        var (heading, entries) = test switch
        {
            { Kind: GapKind.Slice } => ("On whole slices", "held out in whole slices, like those that are empty"),
            { FibreMode: { } mode } =>
                ("On outages", $"held out in outages like the real ones, mostly along {subject.Modes[mode].Name}"),
            _ => ("On single entries", test.WasHeldOut ? "held out at random" : "left out one at a time"),
        };
        page.Subsection(heading);
        page.Paragraph(
            $"The test had {Words.Count(test.Count, "entry", "entries")}, {entries}.",
            test.Outliers > 0 ? $"Every model missed {Words.Count(test.Outliers)} of them by far, so those count less." : null,
            $"The 95% intervals covered {Words.Percent(test.Coverage)} of the entries before their calibration,",
            $"which multiplies their width by about {Words.Number(test.IntervalScale)}.");
        page.Table(
            ["Model", isRelative ? "Error over the answer's" : "RMS error", "Weight"],
            test.Trials.OrderBy(trial => trial.Error)
                .Select(trial => new[] { subject.InOwnWords(trial.Name), Error(trial.Error), Words.Percent(trial.Weight) })
                .Prepend(["the answer", Error(test.Error), ""]));
    }
}
