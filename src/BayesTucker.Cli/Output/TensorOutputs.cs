using System.CommandLine;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Dispatch;

namespace BayesTucker.Cli.Output;

/// <summary>The files that hold a value for every entry.</summary>
/// <param name="purpose">What <c>--out</c> writes, for the help.</param>
/// <param name="subject">What <c>--std</c> and <c>--quantile</c> describe.</param>
internal sealed class TensorOutputs(string purpose, string subject = "entry")
{
    private readonly ValueOption
        _out = new("--out", "FILE", purpose),
        _std = new(
            "--std", "FILE",
            $"Write each {subject}'s predictive standard deviation, noise included. It may be the netCDF file of --out.");

    private readonly QuantileOption _quantiles =
        new($"Write the value that each {subject} stays at or below with the chance P. It may be repeated.");

    /// <summary>True if the values come from a model of other data, which may know a channel that is empty here.</summary>
    public bool HasSavedModel { get; init; }

    public IEnumerable<Option> All => [_out, _std, _quantiles];

    /// <summary>The same for the verbs that fill the gaps of a file.</summary>
    public IEnumerable<Option> ForFills => [.. All, MarkFilled, LikeInput, Flags];

    /// <summary>For the verbs that fill the gaps of a file.</summary>
    public Flag MarkFilled { get; } = new(
        "--mark-filled", "Add columns to the table of --out, or a variable to its netCDF file, with 1 for each filled value.");

    /// <summary>For the verbs that fill the gaps of a file.</summary>
    public Flag LikeInput { get; } =
        new("--like-input", "Make --out the input table itself with its gaps filled. Every other character stays.");

    /// <summary>For the verbs that screen the readings of a file.</summary>
    public ValueOption Flags { get; } = new(
        "--flags", "FILE", "Write 0 for a reading, 1 a filled gap, 2 a spike, 3 frozen, 4 an error code, 5 outside --bounds.");

    /// <summary>The files that are named, with that of the values first.</summary>
    public string[] Paths(ParseResult line) => [.. Named(line).Select(file => file.Path)];

    /// <summary>What there is to say of the quantiles, if any were asked for.</summary>
    public IEnumerable<FitWarning> Warnings(ParseResult line, Func<IEnumerable<FitWarning>> ofQuantiles) =>
        _quantiles.Requests(line) is [] ? [] : ofQuantiles();

    /// <inheritdoc cref="Warnings(ParseResult, Func{IEnumerable{FitWarning}})"/>
    public IEnumerable<FitWarning> Warnings(ParseResult line, ITensorEstimate estimate) =>
        Warnings(line, () => estimate.PredictDistributionAt([new int[estimate.Shape.Count]]).WarningDetails);

    public bool WantsValues(ParseResult line) => _out.Text(line) is not null;

    public void Claim(ParseResult line, Destinations files)
    {
        if (LikeInput.IsOn(line))
        {
            files.Claim(_out.Name, _out.Text(line), path => new OutputFile(path).CheckText());
            if (!WantsValues(line) || MarkFilled.IsOn(line))
            {
                throw new ArgumentException(WantsValues(line)
                    ? $"{LikeInput.Name} keeps the input's columns, so {MarkFilled.Name} cannot add any. Give one of them."
                    : $"{LikeInput.Name} says how {_out.Name} is written. Name that file.");
            }
        }

        foreach (var (option, file) in Tensors(line).Where(file => file.Option == _out.Name || !JoinsValues(line, file.Path)))
        {
            files.ClaimTensor(option, file);
        }

        if (MarkFilled.IsOn(line)
            && !(_out.Text(line) is { } path && new OutputFile(path) is { IsTable: true } or { IsNetCdf: true }))
        {
            throw new ArgumentException(
                $"{MarkFilled.Name} needs a table or a netCDF file to mark. Give --out a .csv, .tsv, .xlsx or .nc file.");
        }
    }

    /// <summary>Refuses an input that cannot be written as it came, or else says what a new table will lack.</summary>
    public void CheckLayout(ParseResult line, TensorData data, Terminal terminal)
    {
        if (LikeInput.IsOn(line))
        {
            TensorFile.CheckWritableLikeInput(_out.Text(line)!, data);
        }
        else if (_out.Text(line) is { } path && new OutputFile(path).IsTable
            && data.Annotations.Source is { Loss: { } loss, Obstacle: null })
        {
            terminal.Note(
                [$"{path} will not have {loss}. To get your own file back with its gaps filled, give {LikeInput.Name}."]);
        }
    }

    public void CheckRoom(ParseResult line, IReadOnlyList<int> shape)
    {
        foreach (var (option, path) in Tensors(line))
        {
            CheckRoom(
                option, path, shape, "Save the fit with --model, and get the entries that you need from bayestucker predict.");
        }
    }

    /// <summary>Refuses a shape that is too large for memory or for a file's format.</summary>
    public static void CheckRoom(ValueOption file, ParseResult line, IReadOnlyList<int> shape, string remedy) =>
        CheckRoom(file.Name, file.Text(line)!, shape, remedy);

    public void Write(
        ParseResult line, Destinations files, Func<DenseTensor> values, Func<DenseTensor> std,
        Func<PredictiveDistribution<DenseTensor>> distribution, TensorData like, CancellationToken cancellation)
    {
        like = like.WithHistory(Words.Command(line));
        var found = new Lazy<PredictiveDistribution<DenseTensor>>(distribution);
        var quantiles = _quantiles.Requests(line).ToLookup(request => JoinsValues(line, request.Path));
        bool stdJoins = JoinsValues(line, _std.Text(line));
        var marked = MarkFilled.IsOn(line) ? like.MarkingFilled() : like;
        marked = stdJoins ? marked.WithStd(std()) : marked;
        foreach (var (probability, _) in quantiles[true])
        {
            marked = marked.WithQuantile(probability, found.Value.Quantile(probability));
        }

        files.Write(_out.Text(line), LikeInput.IsOn(line)
            ? path => files.Notes.AddRange(TensorFile.WriteLikeInput(path, values(), like, HasSavedModel, cancellation))
            : path => TensorFile.Write(path, values(), marked, cancellation));
        files.Write(stdJoins ? null : _std.Text(line), path => TensorFile.Write(path, std(), like.DescribingStd(), cancellation));
        foreach (var (probability, file) in quantiles[false])
        {
            var described = like.DescribingQuantile(probability);
            files.Write(file, path => TensorFile.Write(path, found.Value.Quantile(probability), described, cancellation));
        }
    }

    /// <summary>Writes some values, and an estimate's own standard deviations and quantiles.</summary>
    public void Write(
        ParseResult line, Destinations files, Func<DenseTensor> values, Func<ITensorEstimate> estimate, TensorData like,
        CancellationToken cancellation) =>
        Write(line, files, values, () => estimate().PredictStd(), () => estimate().PredictDistribution(), like, cancellation);

    /// <summary>
    /// Writes the flags, if they are asked for. If they go into the netCDF file of the values, it returns the description that
    /// puts them there.
    /// </summary>
    public TensorData WriteFlags(
        ParseResult line, Destinations files, Screening screening, Func<DenseTensor> given, Func<DenseTensor> values,
        TensorData like, CancellationToken cancellation)
    {
        if (Flags.Text(line) is not { } path)
        {
            return like;
        }

        var flags = screening.WasScreened ? screening.Flags(given(), values())
            : throw new ArgumentException($"There are no flags to write. {screening.Checked}");
        files.Write(
            JoinsValues(line, path) ? null : path,
            _ => TensorFile.Write(path, flags, like.DescribingFlags(ResultDescriptions.ReadingFlags), cancellation));
        return JoinsValues(line, path) ? like.WithFlags(flags, ResultDescriptions.ReadingFlags) : like;
    }

    /// <summary>Writes the same for a tensor that stays on disk, a tile at a time.</summary>
    public void Stream(
        ParseResult line, Destinations files, DiskTensor disk, ITensorEstimate estimate, bool denoises,
        CancellationToken cancellation)
    {
        var (values, std) = (_out.Text(line), _std.Text(line));
        files.WriteAll([values, std], () => disk.Write(estimate, values, std, denoises, cancellation));
        foreach (var (probability, file) in _quantiles.Requests(line))
        {
            files.Write(file, path => disk.WriteQuantile(estimate, probability, path, cancellation));
        }
    }

    private static void CheckRoom(string option, string path, IReadOnlyList<int> shape, string remedy)
    {
        double cells = Words.Cells(shape);
        if (cells > Array.MaxLength || sizeof(double) * cells > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new ArgumentException(
                $"{option} needs all {cells:N0} entries of the {Words.Sizes(shape)} tensor in memory, " +
                $"which is too many. {remedy}");
        }

        TensorFile.CheckWritable(path, shape);
    }

    /// <summary>The files whose format is told by their names.</summary>
    private List<(string Option, string Path)> Tensors(ParseResult line) =>
        Named(line).FindAll(file => !(LikeInput.IsOn(line) && file.Option == _out.Name));

    /// <summary>Whether a file is the netCDF file of the values, which then holds both.</summary>
    private bool JoinsValues(ParseResult line, string? path) =>
        path is not null && !LikeInput.IsOn(line) && _out.Text(line) is { } values && new OutputFile(values).IsNetCdf
        && Destinations.AreOne(path, values);

    private List<(string Option, string Path)> Named(ParseResult line) =>
    [
        .. new[] { _out, _std, Flags }.Where(file => file.Text(line) is not null)
            .Select(file => (file.Name, file.Text(line)!)),
        .. _quantiles.Requests(line).Select(request => (_quantiles.Name, request.Path!)),
    ];
}
