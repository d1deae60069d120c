// A service in small: it loads a model, takes a day at a time and saves, while another thread predicts. Ctrl-C stops it cleanly.
using BayesTucker;
using BayesTucker.IO;
using NightlyService;

const string ModelPath = "service-model.npz";
const int FirstDays = 40, LastDay = 44;
string[] sensors = ["north", "east", "south", "west", "roof"];

using var stop = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    stop.Cancel();
};

var first = ReadingsUpTo(FirstDays);
Tucker.Fit(first.Source, new TuckerOptions { Auto = true }).SaveAs(ModelPath, first);

var keeper = new ModelKeeper(ModelPath);
var answers = Task.Run(async () =>
{
    int count = 0;
    for (; !stop.IsCancellationRequested; count++)
    {
        keeper.Predict("2025-01-20", "12:00", "roof");
        await Task.Delay(5);
    }

    return count;
});

try
{
    for (int day = FirstDays + 1; day <= LastDay; day++)
    {
        var data = ReadingsUpTo(day);
        Verdict verdict = await keeper.TakeAsync(data, stop.Token);
        string outcome = verdict.HasAlarm switch
        {
            true => $"alarm for {data.InOwnWords(verdict.Alarms[0].Reason)}",
            false => "nothing unusual",
            null => $"not scored, because {verdict.NotScored}",
        };
        Console.WriteLine($"Day {day} is saved: {outcome}.");
    }
}
catch (OperationCanceledException)
{
    Console.WriteLine("Stopped. The last saved model is whole.");
}

await stop.CancelAsync();
Console.WriteLine($"Meanwhile, {await answers} predictions were answered.");

// Stands in for a query of your database. On the last day the east sensor is stuck.
TensorData ReadingsUpTo(int days)
{
    var random = new Random(1);
    return TensorData.FromRecords(
        from hour in Enumerable.Range(0, 24 * days) from s in Enumerable.Range(0, sensors.Length) select (hour, s),
        reading => [new DateTime(2025, 1, 1).AddHours(reading.hour), sensors[reading.s]],
        reading => random.Next(10) == 0 ? null
            : reading is { hour: >= 24 * (LastDay - 1), s: 1 } ? 10
            : 10 + (3 * Math.Sin((Math.Tau * reading.hour / 24) + reading.s)) + (0.5 * random.NextDouble()),
        new ReadOptions { Fold = Period.Day });
}
