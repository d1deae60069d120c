using System.Globalization;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Reading;

/// <summary>
/// Reads a caller's records as the rows of a long table, so that their labels and times are treated as a file's are.
/// </summary>
internal static class RecordTable
{
    public static TensorData Read<T>(
        IEnumerable<T> records, Func<T, object[]> labels, Func<T, double?> value, ReadOptions options)
    {
        Preparation.Check(options);
        using var text = new MemoryStream();
        int order = Transcribe(records.Select(record => (labels(record), value(record))), text);
        options = options with
        {
            Layout = TextLayout.Labels,
            Columns = [.. Enumerable.Range(0, order).Select(ModeInfo.DefaultName)],
            ValueColumn = "value",
            Skip = null,
            Delimiter = ',',
            DecimalMark = '.',
            Encoding = "utf-8",
        };
        var data = Folding.ToTensor(TextInput.Read(new Source(text), "", options, default), null);
        return LabelSelection.Apply(Preparation.Apply(data, null, options, default), options);
    }

    private static int Transcribe(IEnumerable<(object[] Labels, double? Value)> rows, Stream text)
    {
        using var table = new TableWriter(text);
        int? order = null;
        foreach (var (labels, value) in rows)
        {
            if (order is null)
            {
                table.Row([.. Enumerable.Range(0, (order = labels.Length).Value).Select(ModeInfo.DefaultName), "value"]);
            }

            Array.ForEach(
                labels.Length == order ? labels : throw new ArgumentException("Every record needs the same number of labels."),
                label => table.Text(Spell(label)));
            table.Number(value ?? double.NaN);
            table.EndRow();
        }

        return order ?? throw new ArgumentException("There are no records.");
    }

    private static string Spell(object? label) => label switch
    {
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTimeOffset time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFFzzz", CultureInfo.InvariantCulture),
        DateOnly day => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        TimeOnly clock => clock.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        _ => Convert.ToString(label, CultureInfo.InvariantCulture) ?? "",
    };
}
