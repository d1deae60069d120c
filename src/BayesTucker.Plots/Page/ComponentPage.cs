using BayesTucker.IO;
using BayesTucker.Plots.Charts;
using BayesTucker.Plots.Drawing;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Plots.Page;

/// <summary>The sections of a chemist's page, in their order. Components are numbered from 1.</summary>
internal sealed class ComponentPage(SavedComponents result, Html page)
{
    private const int MostRows = 200, ResidualMaps = 6;

    private readonly PureComponents _components = result.Components;
    private readonly SampleAmounts _samples = result.Components.Samples;
    private readonly IReadOnlyList<Matrix<double>> _factors = result.Components.Factors, _stds = result.Components.FactorStd;
    private readonly ModeAxis[] _modes =
        [.. result.Description.Modes.Select(
            (mode, n) => ModeAxis.Of(mode, n, result.Description.Shape[n], result.Description.IndexBase))];

    private IEnumerable<int> Numbers => Enumerable.Range(0, _components.Count);

    public string Write()
    {
        Opening();
        page.Section("Spectra");
        page.Paragraph(
            "Each spectrum has a sum of squares of 1, so the amounts carry the size. Light blue is its 95% band, " +
            "which may be too narrow to see.");
        Numbers.ToList().ForEach(Component);
        Amounts();
        Residuals();
        Evidence();
        return page.ToString();
    }

    private void Opening()
    {
        string[] warnings = [.. _components.Warnings, .. result.Lines.SelectMany(line => line.Warnings)];
        string[] unusual = [.. Enumerable.Range(0, _samples.Count).Where(i => _samples.IsUnusual[i]).Select(_modes[0].Named)];
        double halves = _components.SplitHalf.Min();
        page.Paragraph(
            $"The {Words.Count(_samples.Count)} samples are mixtures of " +
            $"{Words.Count(_components.Count, "component", "components")}, "
                + $"which explain {Words.Percent(_components.ExplainedShare)} of the signal.",
            double.IsNaN(halves) ? "There are too few samples to check the spectra on two halves of them."
                : $"Fitted apart, the odd and the even samples give spectra that agree to {Words.Number(halves)}, " +
                  "where 0.95 or more counts as the same.",
            unusual is [] ? null : $"These samples hold something else as well: {Words.List(unusual.Take(ResidualMaps))}.",
            warnings is []
                ? "Nothing in the fit gives cause for doubt." : "Read the warnings below before you rely on the components.");
        page.Headlines(
            ("Data", Words.Shape(_components.Shape)), ("Components", Words.Count(_components.Count)),
            ("Noise level", Words.Number(_components.NoiseStd)), ("Explained", Words.Percent(_components.ExplainedShare)));
        Array.ForEach(warnings, page.Warning);
        result.Description.Notes.ToList().ForEach(page.Note);
    }

    private void Component(int r)
    {
        string? substance = result.Lines.FirstOrDefault(line => line.Component == r)?.Substance;
        var peaks = _modes[1..].Select(mode => $"{mode.Name} {mode.Label(_factors[mode.Mode].Column(r).MaximumIndex())}");
        page.Subsection($"Component {r + 1}{(substance is null ? "" : $" ({substance})")}: peak at {Words.List(peaks)}");
        var landscape = Map("Landscape", (i, j) => _factors[1][i, r] * _factors[2][j, r], isResidual: false);
        page.Image(
            new Figure([landscape, .. _modes[1..].Select(mode => Loading(mode, r, mode.Caption))], 3, 360, 280),
            $"The spectra of component {r + 1}");
    }

    private Action<Panel> Loading(ModeAxis mode, int r, string title) => panel =>
    {
        panel.Title(title);
        Profile.Draw(panel, mode, [.. _factors[mode.Mode].Column(r)], [.. FactorChart.Band * _stds[mode.Mode].Column(r)],
            isSpectrum: mode.Mode > 0);
    };

    /// <summary>A map over the first two modes of a sample, thinned to what a map can show.</summary>
    private Action<Panel> Map(string title, Func<int, int, double> value, bool isResidual)
    {
        static int[] Shown(ModeAxis mode) =>
            [.. Enumerable.Range(0, mode.Size).Where(i => i % (1 + (mode.Size / Slice.LongestSide)) == 0)];
        int[] rows = Shown(_modes[1]), columns = Shown(_modes[2]);
        double[] cells = [.. rows.SelectMany(i => columns.Select(j => value(i, j)))];
        return SliceChart.MapPanel(
            title, cells, isResidual ? Hues.Signed : Hues.Values,
            isResidual ? SliceChart.Symmetric(cells) : Interval.Around(cells),
            (_modes[1], rows), (_modes[2], columns));
    }

    private void Amounts()
    {
        page.Section("Amounts");
        page.Paragraph(
            "An amount is proportional to the concentration, with a factor of its own for each component. " +
            "The bars are 95% intervals.",
            "Leverage says how much one sample decides the components. Near 1, a component rests on that sample alone.");
        Action<Panel> leverage = panel => ScoreChart.DrawLeverage(panel, _modes[0], [.. _samples.Leverage]);
        page.Image(
            new Figure(
                [.. Numbers.Select(r => Loading(_modes[0], r, $"Component {r + 1}")), leverage], 3, 360,
                Profile.Height(_modes[0])),
            "The amounts by sample, and the samples' leverage");
        Concentration[][] found = [.. result.Lines.Select(line => line.Predict(_samples))];
        page.Paragraph(
            found is [] ? null : $"Concentrations come from {Words.List(result.Lines.Select(line => line.ToString()))}.",
            _samples.Count > MostRows ? $"The table has the first {MostRows} samples." : null);
        page.Table(
            [_modes[0].Name, .. result.Lines.Select(line => line.Substance), .. Numbers.Select(r => $"Component {r + 1}"),
                "Leverage", "Residual"],
            Enumerable.Range(0, Math.Min(_samples.Count, MostRows)).Select(i => (IEnumerable<string>)
            [
                _modes[0].Label(i), .. found.Select(of => Within(of[i].Value, of[i].High - of[i].Value)),
                .. Numbers.Select(r => Within(_factors[0][i, r], FactorChart.Band * _stds[0][i, r])),
                Words.Number(_samples.Leverage[i], 2),
                Words.Number(_samples.ResidualStd[i]) + (_samples.IsUnusual[i] ? " (unusual)" : ""),
            ]));

        static string Within(double value, double margin) => $"{Words.Number(value, 4)}\u00A0±\u00A0{Words.Number(margin, 2)}";
    }

    private void Residuals()
    {
        if (result.Description.Sparse is { Count: 0 })
        {
            return;
        }

        var (data, blank) = (result.Description.ToDense(), _components.Blank);
        int[] rest = [.. _modes[3..].Select(mode => _factors[mode.Mode].Column(0).MaximumIndex())];
        double Residual(int[] at) =>
            data[at] - (blank?[at[1..]] ?? 0) - Numbers.Sum(
                r => at.Index().Aggregate(1.0, (product, one) => product * _factors[one.Index][one.Item, r]));
        var worst = Enumerable.Range(0, _samples.Count).OrderByDescending(i => _samples.ResidualStd[i]).Take(ResidualMaps);
        page.Section("Residuals");
        page.Paragraph(
            "These are the samples that the components fit worst. Noise looks like speckle. " +
            "A peak is a substance that was missed, and a",
            "diagonal ridge is scatter. Grey marks a gap.",
            rest is [] ? null : $"The maps are at {Words.List(_modes[3..].Zip(rest, (mode, i) => mode.Named(i)))}.");
        page.Image(
            new Figure(
                worst.Select(s => Map(_modes[0].Named(s), (i, j) => Residual([s, i, j, .. rest]), isResidual: true)), 3,
                360, 280),
            "What the components leave of a sample");
    }

    private void Evidence()
    {
        page.Section("Why this many");
        page.Paragraph(
            "Core consistency is 100 if the components do not interact, and falls steeply once there are too many.",
            "Split-half is the least agreement between the spectra of the odd and the even samples.");
        page.Table(
            ["Components", "Core consistency", "Explained", "Split-half"],
            _components.Evidence.Select(one => new[]
            {
                Words.Count(one.Count) + (one.Count == _components.Count ? " (taken)" : ""), Words.Number(one.CoreConsistency),
                Words.Percent(one.ExplainedShare), double.IsNaN(one.SplitHalf) ? "too few samples" : Words.Number(one.SplitHalf),
            }));
    }
}
