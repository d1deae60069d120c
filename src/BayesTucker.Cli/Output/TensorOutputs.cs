using System.CommandLine;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Dispatch;

namespace BayesTucker.Cli.Output;

/// <summary>The files that hold a value for every entry.</summary>
/// <param name="purpose">What <c>--out</c> writes, for the help.</param>
internal sealed class TensorOutputs(string purpose)
{
    private readonly ValueOption
        _out = new("--out", "FILE", purpose),
        _std = new("--std", "FILE", "Write each entry's predictive standard deviation, noise included.");

    public IEnumerable<ValueOption> All => [_out, _std];

    /// <summary>For the verbs that fill the gaps of a file.</summary>
    public Flag MarkFilled { get; } = new("--mark-filled", "Add columns to the table of --out, with 1 for each filled value.");

    public string?[] Paths(ParseResult line) => [_out.Text(line), _std.Text(line)];

    public bool WantsValues(ParseResult line) => _out.Text(line) is not null;

    public void Claim(ParseResult line, Destinations files)
    {
        files.ClaimTensor(_out.Name, _out.Text(line));
        files.ClaimTensor(_std.Name, _std.Text(line));
        if (MarkFilled.IsOn(line) && !(_out.Text(line) is { } path && new OutputFile(path).IsTable))
        {
            throw new ArgumentException($"{MarkFilled.Name} needs a table to mark. Give --out a .csv, .tsv or .xlsx file.");
        }
    }

    public void CheckRoom(ParseResult line, IReadOnlyList<int> shape)
    {
        foreach (var option in All.Where(option => option.Text(line) is not null))
        {
            CheckRoom(
                option, line, shape, "Save the fit with --model, and get the entries that you need from bayestucker predict.");
        }
    }

    /// <summary>Refuses a shape that is too large for memory or for a file's format.</summary>
    public static void CheckRoom(ValueOption file, ParseResult line, IReadOnlyList<int> shape, string remedy)
    {
        double cells = Words.Cells(shape);
        if (cells > Array.MaxLength || sizeof(double) * cells > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new ArgumentException(
                $"{file.Name} needs all {cells:N0} entries of the {Words.Sizes(shape)} tensor in memory, " +
                $"which is too many. {remedy}");
        }

        TensorFile.CheckWritable(file.Text(line)!, shape);
    }

    public void Write(ParseResult line, Destinations files, Func<DenseTensor> values, Func<DenseTensor> std, TensorData like,
        CancellationToken cancellation)
    {
        var marked = MarkFilled.IsOn(line) ? like.MarkingFilled() : like;
        files.Write(_out.Text(line), path => TensorFile.Write(path, values(), marked, cancellation));
        files.Write(_std.Text(line), path => TensorFile.Write(path, std(), like, cancellation));
    }
}
