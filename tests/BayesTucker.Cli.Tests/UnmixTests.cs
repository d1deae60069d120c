namespace BayesTucker.Cli.Tests;

public class UnmixTests : ToolTests
{
    private static readonly double[][] Amounts = [[1, 4], [2, 1], [3, 3], [4, 0.5], [5, 2], [0.5, 5], [2.5, 2], [1.5, 3.5]];

    public UnmixTests()
    {
        TensorFile.Write(At("mixtures.npz"), Landscapes(Amounts, "=mix"));
        File.WriteAllText(At("known.csv"), "sample,dye\n=mix0,10\n=mix1,20\n=mix2,30\n=mix3,40\n=mix4,50\n");
    }

    [Fact]
    public void Mixtures_give_their_count_their_files_and_a_report()
    {
        Succeed(
            "unmix mixtures.npz --known known.csv --amounts amounts.csv --factors spectra.csv --openfluor fluor.txt --report " +
            "report.html --out sum.npy");

        ((int)Json("unmix mixtures.npz")["components"]).Should().Be(2);
        RmsError(Read("sum.npy"), Read("mixtures.npz")).Should().BeApproximately(0.02, 0.002);
        Column("amounts.csv", "dye").Should().Equal(Amounts, (found, truth) => Math.Abs(found - (10 * truth[0])) < 0.3);
        File.ReadAllText(At("amounts.csv")).Should().Contain("'=mix0");
        File.ReadAllLines(At("fluor.txt")).Count(line => line.StartsWith("Em\t", StringComparison.Ordinal)).Should().Be(30);
        File.ReadAllText(At("report.html")).Should().ContainAll("=mix3", "mixtures of 2 components", "on 5 standards");
    }

    [Fact]
    public void A_saved_calibration_measures_new_samples_and_flags_a_foreign_substance()
    {
        Succeed("unmix mixtures.npz --known known.csv --model components.npz");
        TensorFile.Write(At("new.npz"), Landscapes([[3.5, 1], [2, 2, 1]], "new"));

        Succeed("quantify components.npz new.npz --amounts amounts.csv");

        Column("amounts.csv", "dye")[0].Should().BeApproximately(35, 0.3);
        Column("amounts.csv", "unusual").Should().Equal(0, 1);
        Succeed("info components.npz").Should().Contain("emission 430, excitation 295");
    }

    [Fact]
    public void A_matrix_is_refused()
    {
        TensorFile.Write(At("matrix.npy"), DenseTensor.Wrap(Noisy.ToArray(), 120, 14));
        ShouldRefuse("unmix matrix.npy", "does not determine pure components");
    }

    private static TensorData Landscapes(double[][] amounts, string name)
    {
        static double Band(int i, double centre) => Math.Exp(-Math.Pow((i - centre) / 4, 2));
        var random = new Random(amounts.Length);
        return new TensorData(
            DenseTensor.FromFunction([amounts.Length, 30, 20], i => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.02)
                + amounts[i[0]].Select((amount, r) => amount * Band(i[1], 8 + (8 * r)) * Band(i[2], 5 + (6 * r))).Sum()),
            [
                new("sample", amounts.Select((_, i) => $"{name}{i}")),
                new("emission", Enumerable.Range(0, 30).Select(i => $"{350 + (5 * i)}")),
                new("excitation", Enumerable.Range(0, 20).Select(i => $"{240 + (5 * i)}")),
            ]);
    }

    private double[] Column(string name, string heading)
    {
        string[][] rows = [.. File.ReadAllLines(At(name)).Select(line => line.Split(','))];
        rows[0].Should().Contain(heading);
        return [.. rows.Skip(1).Select(
            row => double.Parse(row[Array.IndexOf(rows[0], heading)], System.Globalization.CultureInfo.InvariantCulture))];
    }
}
