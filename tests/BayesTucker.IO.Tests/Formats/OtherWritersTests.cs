namespace BayesTucker.IO.Tests;

/// <summary>Files that each format's usual library writes, against the values that it reads from them.</summary>
public class OtherWritersTests : FileTests
{
    [Theory]
    [InlineData("netcdf.py", "v", 125)]
    [InlineData("hdf5.py", "v", 66)]
    [InlineData("pictures.py", null, 85)]
    public void Every_variant_of_a_format_gives_its_values(string script, string? variable, int variants)
    {
        Python.Run(File.ReadAllText(Fixture($"Scripts/{script}")), Folder);
        string[] answers = Directory.GetFiles(Folder, "*.npy");
        string.Join('\n', answers.Select(Fault).OfType<string>()).Should().BeEmpty();
        answers.Should().HaveCount(variants);

        string Fault(string answer)
        {
            try
            {
                var (ours, theirs) =
                    (TensorFile.Read(answer[..^4], new() { Variable = variable }).Dense, TensorFile.Read(answer).Dense);
                return ours.Shape.SequenceEqual(theirs.Shape) && ours.Values.SequenceEqual(theirs.Values)
                    ? null : $"{answer} differs.";
            }
            catch (TensorFormatException error)
            {
                return error.Message;
            }
        }
    }
}
