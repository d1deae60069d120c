using System.Text;

namespace BayesTucker.Cli.Tests;

public class PredictTests : ToolTests
{
    private static readonly TuckerModel Model = Tucker.Complete(Gappy);

    public PredictTests()
    {
        ModelFile.Save(At("plain.npz"), Model);
        ModelFile.Save(At("labelled.npz"), Model, TensorFile.Read(At("gappy.csv")));
        ModelFile.Save(At("listed.npz"), Model, TensorFile.Read(At("gappy.tns")));
    }

    [Theory]
    [InlineData("plain.npz 2,3,4")]
    [InlineData("plain.npz 3,4,5 --index-base 1")]
    [InlineData("listed.npz 3,4,5")]
    [InlineData("labelled.npz Site_2,2024-03-04,10")]
    [InlineData("labelled.npz SITE__2,4_Mar_2024,10.0")]
    [InlineData("labelled.npz Site_2,04/03/2024,10 --date-order dmy")]
    [InlineData("labelled.npz 2,3,4 --index-base 0")]
    public void An_entry_is_named_as_in_the_data_s_own_file(string arguments) => ShouldPredict(arguments, [2, 3, 4]);

    [Theory]
    [InlineData("labelled", "site,day,hour\nSite 2,2024-03-04,10\n=Aachen,2024-03-01,6\n", "utf-8")]
    [InlineData("labelled", "Wanted\n\nNote;HOUR;Day;Site\nx;10;04.03.2024;site 2\r\n;6,0;01.03.2024;'=Aachen\r\n", "utf-16")]
    [InlineData("labelled", "Site 2\t2024-03-04\t10\t0.5\n=Aachen\t2024-03-01\t6\tNA", "utf-8")]
    [InlineData("plain", "i,j,k\n2,3,4\n0,0,0", "utf-8")]
    [InlineData("plain", "2.0e+00 3.0e+00 4.0e+00\n0 0 0", "utf-8")]
    [InlineData("listed", "# held out\n3 4 5 0.25\n1 1 1 0.5\n", "utf-8")]
    public void A_file_of_entries_is_read_however_it_was_saved(string model, string text, string encoding)
    {
        File.WriteAllText(At("at.txt"), text, Encoding.GetEncoding(encoding));
        ShouldPredict($"{model}.npz --at at.txt", [2, 3, 4], [0, 0, 0]);
    }

    [Fact]
    public void A_matrix_of_indices_keeps_its_order_and_its_repeats()
    {
        TensorFile.Write(At("at.npy"), DenseTensor.FromArray(new double[,] { { 9, 11, 13 }, { 0, 1, 2 }, { 9, 11, 13 } }));
        ShouldPredict("plain.npz --at at.npy", [9, 11, 13], [0, 1, 2], [9, 11, 13]);
    }

    [Fact]
    public void The_table_is_the_same_printed_and_written_and_holds_no_formula()
    {
        var (mean, std) = Model.Predict([[0, 0, 0]], Uncertainty.Signal)[0];
        string expected = FormattableString.Invariant($"site,day,hour,mean,std\n'=Aachen,2024-03-01,6,{mean},{std}\n");
        Succeed("predict labelled.npz =aachen,2024-03-01,6 --signal").Should().Be(expected);
        Succeed("predict labelled.npz =aachen,2024-03-01,6 --signal --out out.csv");
        File.ReadAllText(At("out.csv")).Should().Be(expected);
    }

    [Theory]
    [InlineData("plain.npz", "Name some entries, such as 0,0,0")]
    [InlineData("plain.npz 1,2", "needs 3 labels or indices")]
    [InlineData("plain.npz 1,12,2", "\"12\" is not an index of mode1, which runs from 0 to 11")]
    [InlineData("plain.npz 1,1.5,2", "not an index")]
    [InlineData("listed.npz 0,1,1", "from 1 to 10")]
    [InlineData("labelled.npz Site_2,2024-03-04,2", "\"2\" does not name one label of hour")]
    [InlineData("labelled.npz Site_2,04/03/2024,10", "--date-order")]
    [InlineData("plain.npz --at gappy.csv", "Line 2")]
    [InlineData("plain.npz --at gappy.npy", "not a list of entries")]
    [InlineData("plain.npz 0,0,0 --out a.npy", ".csv or .tsv")]
    [InlineData("gappy.npy 0,0,0", "not a saved model")]
    public void A_bad_entry_is_named(string arguments, string cause) => ShouldRefuse($"predict {arguments}", cause);

    [Fact]
    public void Export_writes_what_the_fit_would_have()
    {
        Succeed("complete gappy.csv --denoise --out a.csv --std a.npy --factors a.mat --model m.npz");
        Succeed("export m.npz --out b.csv --std b.npy --factors b.mat --report b.html");
        Array.ForEach(
            ["csv", "npy", "mat"], kind => File.ReadAllBytes(At($"b.{kind}")).Should().Equal(File.ReadAllBytes(At($"a.{kind}"))));
        File.ReadAllText(At("b.html")).Should().Contain("hour");
    }

    [Fact]
    public void A_model_is_not_taken_for_data()
    {
        ShouldRefuse("decompose plain.npz", "a saved model");
        Succeed("convert plain.npz core.npy --var core");
        Read("core.npy").ToArray().Should().Equal(Model.Core.ToArray());
    }

    private void ShouldPredict(string arguments, params int[][] entries) =>
        Json($"predict {arguments}")["predictions"].AsArray()
            .Select(item => new Prediction((double)item["mean"], (double)item["std"])).Should().Equal(Model.Predict(entries));
}
