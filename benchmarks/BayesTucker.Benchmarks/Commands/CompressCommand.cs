using BayesTucker.Benchmarks.Fits;
using BayesTucker.Benchmarks.Paper;

namespace BayesTucker.Benchmarks.Commands;

/// <summary>Sets a compression beside the default fit of the same data, and beside the plain ST-HOSVD.</summary>
internal sealed class CompressCommand : ICommand
{
    public string Name => "compress";

    public string Summary => "The time of a compression against the default fit's, and its size against the ST-HOSVD's.";

    public int Run(string[] arguments)
    {
        Markdown.Table(
            "Compression", "A tensor of a given rank has noise of 10% of its norm.",
            "Tensor", "Error", "Rank", "Time", "Time ÷ the default fit's", "Numbers ÷ the ST-HOSVD's");
        Row("300³ of rank 20", Cubes.Dense(300, 20), 0.11);
        Row("2,000 × 60 × 60 of rank 10", Cubes.Dense([2000, 60, 60], 10), 0.11);
        Row("120³ with a sharp ridge", DenseTensor.FromFunction([120, 120, 120], Ridge), 0.01);
        Row("120³ of rank 10, below its noise", Cubes.Dense(120, 10), 0.05);
        return 0;
    }

    private static double Ridge(int[] i) => 1 / (1 + Math.Pow((i[0] + (0.5 * i[1]) - i[2]) / 8, 2));

    private static void Row(string name, DenseTensor x, double error)
    {
        double[] seconds = Timing.Best([() => Tucker.Compress(x, error), () => Tucker.Decompose(x)], secondsEach: 0.5);
        var small = Tucker.Compress(x, error);
        Markdown.Row(
            name, $"{error}", $"{small.Rank}", Timing.Format(seconds[0]), $"{seconds[0] / seconds[1]:F2}",
            $"{(double)small.StoredCount / ClassicTucker.SequentialHosvd(x, error).StoredCount:G2}");
    }
}
