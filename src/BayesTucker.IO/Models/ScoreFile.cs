using BayesTucker.IO.Reading;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Models;

/// <summary>Writes a projection or some amounts as a table, with a row for each slice or sample.</summary>
internal static class ScoreFile
{
    public static void Write(Stream stream, Projection projection, TensorData slices, char delimiter)
    {
        using var table = new TableWriter(stream, delimiter, TableWriter.NeedsMark(slices.Modes));
        var (scores, std) = (projection.Scores, projection.ScoreStd);
        var components = Enumerable.Range(0, scores.ColumnCount);
        table.Row(
        [
            slices.Modes[projection.Mode].Name, "novelty", "scoreDistance",
            .. components.Select(r => $"component{r}"), .. components.Select(r => $"std{r}"),
        ]);
        for (int i = 0; i < scores.RowCount; i++)
        {
            table.Text(EntryNames.Label(slices, projection.Mode, i));
            Array.ForEach([projection.Novelty[i], projection.ScoreDistance[i], .. scores.Row(i), .. std.Row(i)], table.Number);
            table.EndRow();
        }
    }

    public static void Write(
        Stream stream, SampleAmounts samples, ModeInfo names, IReadOnlyList<CalibrationLine> lines, char delimiter)
    {
        using var table =
            new TableWriter(stream, delimiter, TableWriter.NeedsMark([names, new("", lines.Select(line => line.Substance))]));
        var (amounts, std) = (samples.Amounts, samples.AmountStd);
        var components = Enumerable.Range(1, amounts.ColumnCount);
        Concentration[][] found = [.. lines.Select(line => line.Predict(samples))];
        table.Row(
        [
            names.Name, .. lines.SelectMany(line => new[] { line.Substance, $"{line.Substance} low", $"{line.Substance} high" }),
            .. components.Select(r => $"component{r}"), .. components.Select(r => $"std{r}"), "residual", "leverage", "unusual",
        ]);
        for (int i = 0; i < samples.Count; i++)
        {
            table.Text(names.Labels?[i] ?? i.ToString(System.Globalization.CultureInfo.InvariantCulture));
            Array.ForEach(
                [
                    .. found.SelectMany(all => new[] { all[i].Value, all[i].Low, all[i].High }), .. amounts.Row(i), .. std.Row(i),
                    samples.ResidualStd[i], samples.Leverage[i],
                    samples.Verdict.Slices[i].HasAlarm switch { true => 1, false => 0, null => double.NaN },
                ],
                table.Number);
            table.EndRow();
        }
    }
}
