using BayesTucker.IO.Binary;
using CsCheck;

namespace BayesTucker.IO.Tests;

public class RoundTripTests : FileTests
{
    private static readonly Gen<double> Entry = Gen.OneOf(
        Gen.Double, Gen.Double[-10, 10], Gen.Int[0, 3].Select(i => (double)i), Gen.Const(double.NaN));

    private static readonly Gen<DenseTensor> Tensors =
        from shape in Gen.Int[1, 4].Array[2, 5]
        from values in Entry.Array[shape.Aggregate((a, b) => a * b)]
        select DenseTensor.Wrap(values, shape);

    [Theory]
    [InlineData("x.npy")]
    [InlineData("x.npz")]
    [InlineData("x.mat")]
    [InlineData("x.nii")]
    [InlineData("x.nii.gz")]
    [InlineData("x.hdr")]
    [InlineData("x.tns")]
    [InlineData("x.txt")]
    [InlineData("x.csv")]
    [InlineData("x.tsv")]
    public void What_is_written_reads_back_exactly(string name) =>
        ForAll(Tensors, 60, tensor => ShouldHold(TensorFile.Read(Save(name, tensor)), tensor));

    [Theory]
    [InlineData("x.csv")]
    [InlineData("x.tsv")]
    public void Any_names_come_back_with_their_values(string name) =>
        ForAll(Gen.String[Gen.Char["ab,;|\"'#%=+@é語"], 1, 5].HashSet[3], 150, names =>
        {
            string[] labels = [.. names];
            TensorFile.Write(At(name), new TensorData(Counting, [new("run"), new("name", labels), new("step")]));
            var data = TensorFile.Read(At(name));
            data.Modes[1].Labels.Should().BeEquivalentTo(labels);
            ShouldHold(data, DenseTensor.FromFunction([2, 3, 4], i =>
                Counting[i[0], Array.IndexOf(labels, data.Modes[1].Labels[i[1]]), i[2]]));
        });

    [Fact]
    public void A_label_cannot_act_as_a_formula()
    {
        TensorFile.Write(
            At("x.csv"), new TensorData(DenseTensor.Wrap([1.5, -2], 2, 1), [new("@name", ["=1+1", "-3"]), new("run")]));
        File.ReadAllText(At("x.csv")).Should().Be("'@name,run,value\n'=1+1,0,1.5\n-3,0,-2\n");
    }

    [Fact]
    public void A_failed_or_cancelled_write_leaves_the_old_file_whole()
    {
        string path = Save("old.npy", "old");
        FluentActions.Invoking(() => TensorFile.Write(path, Counting, null, new CancellationToken(true))).Should()
            .Throw<OperationCanceledException>();
        FluentActions.Invoking(() => AtomicFile.Write(path, stream =>
        {
            stream.WriteByte(1);
            throw new IOException("No space left on device");
        })).Should().Throw<IOException>().WithMessage("Cannot write*No space*");
        Directory.GetFiles(Folder).Select(File.ReadAllText).Should().Equal("old");
    }

    [Theory]
    [InlineData("absent/x.npy", "*does not exist*")]
    [InlineData("x.docx", "*End it in*.npy*")]
    [InlineData("x.mat", "*2 GiB*")]
    public void An_output_that_cannot_be_written_is_reported_beforehand(string name, string message)
    {
        FluentActions.Invoking(() => TensorFile.CheckWritable(At(name), name == "x.mat" ? [700, 700, 700] : null))
            .Should().Throw<IOException>().WithMessage(message);
        Directory.GetFileSystemEntries(Folder).Should().BeEmpty();
    }
}
