using BayesTucker.IO;

namespace BayesTucker.Cli.Output;

/// <summary>Puts a regression and its predictions into a summary.</summary>
internal static class RegressionSummary
{
    private const int MostShown = 20;

    public static Summary Regression(this Summary summary, RegressionModel regression, RegressionResult result, ModeInfo names)
    {
        string Label(int i) => names.Labels?[i] ?? $"{i}";
        var (own, sizes) = (regression.Result, regression.Components);
        summary.Line("Standards", $"{regression.Model.Shape[0]:N0}").Field("standards", regression.Model.Shape[0])
            .Lines("Validation", Accuracies(own).Select(
                one => $"{one.Name}: {one.Text}, from {sizes[one.Name]} score{(sizes[one.Name] == 1 ? "" : "s")}"))
            .Field("validation", Accuracies(own).Select(one => one.Fields.Field("components", sizes[one.Name])));
        if (result != own)
        {
            summary.Lines("Test", Accuracies(result, isTest: true).Select(one => $"{one.Name}: {one.Text}"))
                .Field("test", Accuracies(result, isTest: true).Select(one => one.Fields));
        }

        var samples = result.Samples.Index().ToList();
        string[] outside = [.. samples.Where(one => one.Item.Outside != OutsideStandards.None)
            .Select(one => $"{Label(one.Index)}: {string.Join(", ", one.Item.Reasons())}")];
        return summary
            .Lines("Found", samples.Where(one => one.Item is { IsStandard: false, Outside: not OutsideStandards.NoReadings })
                .Select(one => $"{Label(one.Index)}: {Text(one.Item)}"))
            .Lines("Outside", outside is [] ? ["no sample"] : outside)
            .Field("samples", samples.Select(one => Fields(one.Item, Label(one.Index))))
            .Warn(result.WarningDetails);
    }

    private static Summary Lines(this Summary summary, string label, IEnumerable<string> texts)
    {
        string[] all = [.. texts];
        string[] rest = all.Length > MostShown ? [$"and {all.Length - MostShown:N0} more, which --out and --json list"] : [];
        foreach (var (k, text) in all.Take(MostShown).Concat(rest).Index())
        {
            summary.Line(k == 0 ? label : "", text);
        }

        return summary;
    }

    /// <summary>The standards set the intervals' width, so only new samples can say how many the intervals hold.</summary>
    private static IEnumerable<(string Name, string Text, Summary Fields)> Accuracies(
        RegressionResult result, bool isTest = false)
    {
        foreach (var (name, count, rmse, bias, rSquared, coverage) in result.Quantities)
        {
            var fields = new Summary().Field("name", name).Field("count", count).Field("rmse", rmse).Field("bias", bias)
                .Field("rSquared", rSquared);
            string text = $"RMS error {rmse:G3}" + (double.IsNaN(rSquared) ? "" : $", R² {rSquared:0.000}");
            yield return isTest
                ? (name, $"{text}, {coverage * count:0} of {count} within their intervals", fields.Field("coverage", coverage))
                : (name, text, fields);
        }

        foreach (var (name, count, correct, labels, confusion) in result.Classes)
        {
            yield return (name, $"{correct} of {count} right", new Summary().Field("name", name).Field("count", count)
                .Field("correct", correct).Field("classes", labels).Field("confusion", confusion));
        }
    }

    private static string Text(SamplePrediction sample) => string.Join(", ", [
        .. sample.Quantities.Select(one => $"{one.Key} {one.Value.Value:G4} ({one.Value.Low:G4} to {one.Value.High:G4})"),
        .. sample.Classes.Select(one => $"{one.Key} {one.Value.Label} ({Math.Floor(100 * one.Value.Probability)}%)"),
    ]);

    private static Summary Fields(SamplePrediction sample, string label)
    {
        var predictions = new Summary();
        foreach (var (name, one) in sample.Quantities)
        {
            predictions.Field(name, new Summary()
                .Field("value", one.Value).Field("low", one.Low).Field("high", one.High).Field("known", one.Known));
        }

        foreach (var (name, one) in sample.Classes)
        {
            var probabilities = one.Probabilities.Aggregate(new Summary(), (all, each) => all.Field(each.Key, each.Value));
            predictions.Field(
                name, new Summary().Field("class", one.Label).Field("probabilities", probabilities).Field("known", one.Known));
        }

        return new Summary().Field("label", label).Field("standard", sample.IsStandard).Field("predictions", predictions)
            .Field("novelty", sample.Novelty).Field("distance", sample.Distance).Field("outside", sample.Reasons());
    }
}
