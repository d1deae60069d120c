using BayesTucker.IO;
using BayesTucker.Plots.Charts;
using BayesTucker.Plots.Drawing;

namespace BayesTucker.Plots.Page;

/// <summary>The sections of a regression's page, in their order.</summary>
internal sealed class RegressionPage(RegressionModel regression, RegressionResult result, ModeInfo? names, Html page)
{
    private const int MostRows = 200, MostNamed = 8, PanelWidth = 480, PanelHeight = 400;

    private readonly (string Label, SamplePrediction Sample)[] _samples =
        [.. result.Samples.Select((sample, i) => (ModeAxis.Of(names, 0, result.Samples.Count, 0).Label(i), sample))];

    /// <summary>True if the samples are new ones, and not those that the regression was made from.</summary>
    private bool IsApplied => result != regression.Result;

    public string Write()
    {
        Opening();
        regression.Result.Quantities.ToList().ForEach(Quantity);
        regression.Result.Classes.ToList().ForEach(Classes);
        Outside();
        Predictions();
        return page.ToString();
    }

    private static string Errors(QuantityAccuracy found) =>
        $"The root mean square error is {Words.Number(found.Rmse)}, and the mean error is {Words.Number(found.Bias, 2)}.";

    private static string Cell(QuantityPrediction found) =>
        double.IsNaN(found.Value) ? ""
            : $"{Words.Number(found.Value, 4)}\u00A0±\u00A0{Words.Number(found.High - found.Value, 2)}";

    private static string Cell(ClassPrediction found) =>
        found.Label is null ? "" : $"{found.Label} ({Words.Percent(found.Probability)})";

    private void Opening()
    {
        string[] outside = [.. _samples.Where(one => one.Sample.Outside != OutsideStandards.None).Select(one => one.Label)];
        string more = outside.Length > MostNamed ? $", among {Words.Count(outside.Length)}" : "";
        page.Paragraph(
            $"{Words.Count(regression.Model.Shape[0])} standards were used to predict {Words.List(result.Targets.Names())}.",
            "To test that, the standards were left out a few at a time, and all was learnt again without them.",
            outside is []
                ? "No sample lies outside the standards."
                : $"These samples lie outside the standards, so their predictions may be wrong: "
                    + $"{Words.List(outside.Take(MostNamed))}{more}.",
            "The test cannot show a drift of the instrument after the standards were measured.");
        page.Headlines(
        [
            ("Samples", Words.Count(_samples.Length)), ("Standards", Words.Count(regression.Model.Shape[0])),
            .. regression.Result.Quantities.Select(one => ($"Error of {one.Name}", Words.Number(one.Rmse))),
            .. regression.Result.Classes.Select(one => ($"Right {one.Name}", $"{one.Correct} of {one.Count}")),
        ]);
        result.Warnings.ToList().ForEach(page.Warning);
    }

    private void Quantity(QuantityAccuracy validated)
    {
        string name = validated.Name;
        var tested = IsApplied ? result.Quantities.FirstOrDefault(one => one.Name == name) : null;
        (string, SamplePrediction)[] Known(IEnumerable<(string Label, SamplePrediction Sample)> samples) =>
            [.. samples.Where(one => !double.IsNaN(one.Sample.Quantities[name].Value - one.Sample.Quantities[name].Known))];
        var standards = Known(IsApplied ? regression.Result.Samples.Select(sample => ("", sample)) : _samples);
        page.Section($"Predicted against known: {name}");
        page.Paragraph(
            Basis(name, validated.Count), Errors(validated),
            "Each point is a standard as it was predicted while left out, and its bar is the 95% interval.");
        page.Paragraph(tested is null ? null : $"It is also known in {Words.Count(tested.Count)} of the new samples. "
            + $"{Errors(tested)} The intervals hold {Words.Percent(tested.Coverage)} of them.");
        List<Action<Panel>> panels = [PredictionChart.AgainstKnown("Standards, left out", name, standards)];
        panels.AddRange(tested is null ? [] : [PredictionChart.AgainstKnown("New samples", name, Known(_samples))]);
        page.Image(new Figure(panels, 2, PanelWidth, PanelHeight), $"Predicted against known {name}");
    }

    private void Classes(ClassAccuracy validated)
    {
        page.Section($"Predicted against known: {validated.Name}");
        page.Paragraph(
            Basis(validated.Name, validated.Count), $"While left out, {validated.Correct} were given the right class.");
        Confusion(validated);
        if (IsApplied && result.Classes.FirstOrDefault(one => one.Name == validated.Name) is { } tested)
        {
            page.Paragraph($"Of the {tested.Count} new samples whose class is known, {tested.Correct} were given the right one.");
            Confusion(tested);
        }
    }

    private string Basis(string name, int standards) =>
        $"It is predicted from {Words.Count(regression.Components[name], "score", "scores")}, "
        + $"as learnt from {Words.Count(standards)} standards.";

    private void Confusion(ClassAccuracy found) => page.Table(
        ["Known", .. found.Labels.Select(label => $"Predicted {label}")],
        found.Labels.Zip(found.Confusion, (label, row) => row.Select(count => Words.Count(count)).Prepend(label)));

    private void Outside()
    {
        page.Section("Samples outside the standards");
        page.Paragraph(
            "A sample above the level line holds a signal that the standards do not.",
            "One to the right of the upright line holds their signals in amounts that they do not have.",
            "Diamonds mark these, and samples that have large gaps or are predicted beyond the known range.");
        page.Image(
            new Figure([PredictionChart.Distances(_samples)], 2, PanelWidth, PanelHeight), "Distance from the standards");
    }

    private void Predictions()
    {
        var targets = result.Targets;
        bool isCut = _samples.Length > MostRows;
        var shown = isCut ? [.. _samples.OrderBy(one => one.Sample.Outside == OutsideStandards.None).Take(MostRows)] : _samples;
        page.Section("Predictions");
        page.Paragraph(
            targets.Quantities is [] ? null : "Each quantity has its 95% interval.",
            targets.Classes is [] ? null : "Each class has its probability.",
            isCut ? $"The table has {MostRows} of the samples, and those outside the standards come first." : null);
        page.Table(
            ["Sample", .. targets.Names().SelectMany(name => new[] { name, $"Known {name}" }), "Outside the standards"],
            shown.Select(one => (IEnumerable<string>)
            [
                one.Label,
                .. one.Sample.Quantities.Values.SelectMany(
                    found => new[] { Cell(found), double.IsNaN(found.Known) ? "" : Words.Number(found.Known, 6) }),
                .. one.Sample.Classes.Values.SelectMany(found => new[] { Cell(found), found.Known ?? "" }),
                Words.List(one.Sample.Reasons()),
            ]));
    }
}
