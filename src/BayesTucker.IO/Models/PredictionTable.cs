using System.Globalization;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Models;

/// <summary>Writes a regression's predictions as a table, with a row for each sample. What is not known stays empty.</summary>
internal static class PredictionTable
{
    public static void Write(Stream stream, RegressionResult result, ModeInfo names, char delimiter)
    {
        var targets = result.Targets;
        string[] heading =
        [
            names.Name == ModeInfo.DefaultName(0) ? "sample" : names.Name,
            .. targets.Quantities.SelectMany(name => new[] { name, $"{name} low", $"{name} high", $"{name} known" }),
            .. targets.Classes.SelectMany(
                set => (string[])[set.Name, .. set.Labels.Select(label => $"{set.Name} p({label})"), $"{set.Name} known"]),
            "standard", "novelty", "distance", "outside",
        ];
        var classes = result.Classes.SelectMany(one => one.Labels);
        using var table = new TableWriter(stream, delimiter, TableWriter.NeedsMark([names, new("", heading.Concat(classes))]));
        table.Row(heading);
        foreach (var (i, sample) in result.Samples.Index())
        {
            table.Text(names.Labels?[i] ?? i.ToString(CultureInfo.InvariantCulture));
            foreach (var (value, low, high, known) in targets.Quantities.Select(name => sample.Quantities[name]))
            {
                Array.ForEach([value, low, high, known], Number);
            }

            foreach (var set in targets.Classes)
            {
                var found = sample.Classes[set.Name];
                table.Text(found.Label ?? "");
                Array.ForEach(set.Labels, label => Number(found.Probabilities[label]));
                table.Text(found.Known ?? "");
            }

            Array.ForEach([sample.IsStandard ? 1 : 0, sample.Novelty, sample.Distance], Number);
            table.Text(string.Join(" and ", sample.Reasons()));
            table.EndRow();
        }

        void Number(double value)
        {
            if (double.IsNaN(value))
            {
                table.Text("");
            }
            else
            {
                table.Number(value);
            }
        }
    }
}
