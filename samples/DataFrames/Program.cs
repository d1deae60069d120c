// Fills the empty cells of a DataFrame that has a row for each time and sensor. Usage: DataFrames [TABLE.csv]
// The table's last column holds the values, and the others say where each belongs.
using System.Globalization;
using BayesTucker;
using BayesTucker.IO;
using Microsoft.Data.Analysis;

var frame = args is [var path] ? DataFrame.LoadCsv(path, guessRows: 1000, cultureInfo: CultureInfo.InvariantCulture) : Invent();
int last = frame.Columns.Count - 1;

object[] Labels(DataFrameRow row) => [.. row.Take(last)];
double? Value(DataFrameRow row) => row[last] is { } cell ? Convert.ToDouble(cell, CultureInfo.InvariantCulture) : null;

var data = TensorData.FromRecords(frame.Rows, Labels, Value);
var model = Tucker.Fit(data.Source);

var predictions = model.Predict(
    [.. frame.Rows.Select(
        row => data.IndexOf([.. Labels(row).Select(label => Convert.ToString(label, CultureInfo.InvariantCulture)!)]))]);
frame.Columns.Add(new DoubleDataFrameColumn("fit", predictions.Select(prediction => Math.Round(prediction.Mean, 2))));
frame.Columns.Add(new DoubleDataFrameColumn("std", predictions.Select(prediction => Math.Round(prediction.Std, 2))));
Console.WriteLine(model);
Console.WriteLine(frame.Head(8));

static DataFrame Invent()
{
    var random = new Random(1);
    var rows = (from day in Enumerable.Range(1, 14)
                from hour in Enumerable.Range(0, 24)
                from room in Enumerable.Range(1, 5)
                select (day, hour, room)).ToArray();
    return new DataFrame(
        new Int32DataFrameColumn("day", rows.Select(row => row.day)),
        new Int32DataFrameColumn("hour", rows.Select(row => row.hour)),
        new StringDataFrameColumn("room", rows.Select(row => $"Room {row.room}")),
        new DoubleDataFrameColumn("celsius", rows.Select(row => random.Next(4) == 0 ? (double?)null
            : Math.Round(
                20 + (row.room * Math.Sin(row.hour / 4.0) * Math.Cos(row.day / 9.0)) + (0.3 * random.NextDouble()), 2))));
}
