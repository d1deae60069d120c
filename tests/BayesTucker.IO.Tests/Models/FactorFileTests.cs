using System.Globalization;

namespace BayesTucker.IO.Tests.Models;

public class FactorFileTests : ModelTests
{
    [Fact]
    public void A_table_has_a_row_for_each_index_with_its_label_as_text()
    {
        var model = Model.Truncate(2, 1, 2);
        FactorFile.Write(At("factors.tsv"), model, Labelled);
        string[][] rows = [.. File.ReadLines(At("factors.tsv")).Select(line => line.Split('\t'))];

        rows.Should().HaveCount(1 + 7 + 8 + 9);
        rows[0].Should().Equal("mode", "label", "component0", "component1", "std0", "std1");
        rows[1..4].Select(row => row[1]).Should().Equal("Zürich", "'=1+1", "\"a,b\"");
        rows[1 + 7 + 2].Should().Equal("day", "2", Digits(model.Factors[1][2, 0]), "", Digits(model.FactorStd(1)[2, 0]), "");
        rows[^1][2..4].Should().Equal(model.Factors[2].Row(8).Select(Digits));

        static string Digits(double value) => value.ToString(CultureInfo.InvariantCulture);
    }

    [Fact]
    public void A_MAT_file_holds_the_core()
    {
        FactorFile.Write(At("factors.mat"), Model, Labelled);
        ShouldHold(TensorFile.Read(At("factors.mat"), new ReadOptions { Variable = "core" }), Model.Core);
    }

    [Fact]
    public void Another_extension_is_refused() =>
        FluentActions.Invoking(() => FactorFile.CheckWritable(At("factors.npy")))
            .Should().Throw<TensorFormatException>().WithMessage("*.csv*");
}
