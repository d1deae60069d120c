using BayesTucker.IO.Text;

namespace BayesTucker.IO.Models;

/// <summary>Writes a projection as a table, with a row for each new slice.</summary>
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
}
