namespace BayesTucker.IO.Tests;

public class CoordinateAndMatrixTests : FileTests
{
    [Theory]
    [InlineData("x.tns", "# comment\n2 1 3 1.5\n1 2 1 -2\n")]
    [InlineData("x.tns", "1 0 2 1.5\n0 1 0 -2")]
    [InlineData("x.tns", "  2   1\t3 1,5\r\n\r\n 1 2 1\t-2\r\n")]
    [InlineData("x.txt", "\uFEFF2,1,3,1.5\n1,2,1,-2\n2,1,3,1.5\n")]
    [InlineData("x.csv", "Export;;;\n2;1;3;1,5\n1;2;1;-2\n")]
    [InlineData("x.txt", "2.0e+00 1.0e+00 3.0e+00 1.5e+00\n1.0e+00 2.0e+00 1.0e+00 -2.0e+00\n")]
    [InlineData("x.tns", "sptensor\n3\n2 2 3 \n2\n2 1 3 1.5\n1 2 1 -2\n")]
    public void Coordinates_are_read_however_they_are_saved(string name, string text)
    {
        var data = TensorFile.Read(Save(name, text));
        data.Shape.Should().Equal(2, 2, 3);
        data.Sparse.Entries().Select(entry => $"{string.Concat(entry.Index)}:{2 * entry.Value}").Should()
            .Equal("010:-4", "102:3");
    }

    [Fact]
    public void A_huge_shape_is_never_made_dense() =>
        TensorFile.Read(Save("x.tns", "2000000000 1 2000000000 1\n1 2000000000 1 2\n")).Sparse.Shape.Should()
            .AllBeEquivalentTo(2_000_000_000);

    [Theory]
    [InlineData("1.5,2,3\n4,5.5,\n", null, null)]
    [InlineData("1,5;2;3\n4;5,5;NA\n", null, null)]
    [InlineData("a\tb\tc\n1.5\t2\t3\n4\t5.5\tNA\n", null, "a b c")]
    [InlineData(",0,1,2\n0,1.5,2,3\n1,4,5.5,\n", "0 1", "0 1 2")]
    [InlineData("sample,250,260,270\nx,1.5,2,3\ny,4,5.5,NaN\n", "x y", "250 260 270")]
    [InlineData("\"a\" \"b\" \"c\"\n\"x\" 1.5 2 3\n\"y\" 4 5.5 NA\n", "x y", "a b c")]
    [InlineData("matrix\n2\n2 3\n1.5 2 3\n4 5.5 NaN\n", null, null)]
    [InlineData("tensor\n2\n2 3\n1.5\n4\n2\n5.5\n3\nNaN\n", null, null)]
    public void A_matrix_is_read_with_its_names(string text, string? rows, string? columns)
    {
        var data = TensorFile.Read(Save("x.csv", text));
        ShouldHold(data, DenseTensor.Wrap([1.5, 2, 3, 4, 5.5, double.NaN], 2, 3));
        data.Modes.Select(mode => mode.Labels is null ? null : string.Join(' ', mode.Labels)).Should().Equal(rows, columns);
    }

    [Fact]
    public void A_gap_in_the_corner_does_not_make_a_heading() =>
        ShouldHold(TensorFile.Read(Save("x.csv", ",1.5,2,7\n4.5,1,3,2\n0.5,6,1,8\n")),
            DenseTensor.Wrap([double.NaN, 1.5, 2, 7, 4.5, 1, 3, 2, 0.5, 6, 1, 8], 3, 4));

    [Theory]
    [InlineData("", "{0} {1} {2}", TensorFormat.Coordinates)]
    [InlineData("user,item,score", "{0},{1},{2}", TensorFormat.LongTable)]
    [InlineData("a,b,c", "{2}.5,{2}.25,{2}.5", TensorFormat.Matrix)]
    [InlineData("", "{1},{2},{0},{1},{2},{0},{1},{2},{0}", TensorFormat.Matrix)]
    public void Coarse_numbers_are_a_list_only_if_the_leading_columns_behave_as_keys(
        string heading, string row, TensorFormat format)
    {
        var rows = Enumerable.Range(0, 40).Select(i => string.Format(null, row, i / 2, i * 37, i * 3 % 5));
        TensorFile.Read(Save("x.txt", string.Join('\n', [heading, .. rows]))).Format.Should().Be(format);
    }

    [Fact]
    public void A_single_column_is_folded() =>
        ShouldHold(
            TensorFile.Read(Save("x.txt", string.Join('\n', Enumerable.Range(0, 24))), new() { Shape = [2, 3, 4] }), Counting);

    [Fact]
    public void Whole_numbers_that_could_be_either_need_a_layout()
    {
        string path = Save("x.csv", "1,2,3\n4,5,6\n");
        ShouldRefuse(path, "--layout");
        TensorFile.Read(path, new() { Layout = TextLayout.Matrix }).Shape.Should().Equal(2, 3);
        TensorFile.Read(path, new() { Layout = TextLayout.Coordinates }).Shape.Should().Equal(4, 5);
    }

    [Theory]
    [InlineData("1 1 1.5\n2 1 2.5\n1 1 3.5\n", "Lines 1 and 3 are duplicates")]
    [InlineData("1 1 1.5\n2 1 2.5\n1 2 3.5\n2 -2 4.5\n", "Line 4*not an index")]
    [InlineData("1 1 1.5\n2 1 2.5\n1 2", "Line 3*cut short")]
    [InlineData("1 1\n2 1 2.5\n1 2 3.5\n", "Line 1*cut short")]
    [InlineData("sptensor\n2\n2 2\n3\n1 1 1.5\n", "truncated")]
    [InlineData("sptensor\n2\n2 2\n1\n1 3 1.5\n", "declares the shape 2×2")]
    [InlineData("ktensor\n2\n2 2\n", "ktensor")]
    public void A_bad_list_is_refused_with_its_line(string text, string cause) => ShouldRefuse(Save("x.txt", text), cause);
}
