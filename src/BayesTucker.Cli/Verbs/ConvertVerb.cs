using System.CommandLine;
using BayesTucker.Cli.Arguments;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;
using BayesTucker.IO.Dispatch;

namespace BayesTucker.Cli.Verbs;

/// <summary>Rewrites a tensor in another format.</summary>
internal sealed class ConvertVerb : Verb
{
    private readonly FileArgument _input = FileArgument.Input();
    private readonly FileArgument _output = new("OUTPUT", "The file to write. Its extension names the format.");
    private readonly ReadingOptions _reading = new();

    public ConvertVerb()
        : base("convert", "Rewrite a tensor in another format. Unknown entries become NaN.",
            "readings.csv readings.npy --fold day") =>
            Accept([_input, _output], _reading.Groups);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        var files = new Destinations(_reading.Sources(line, _input.Path(line)));
        files.ClaimTensor(Name, _output.Path(line));
        var data = _reading.Read(line, _input.Path(line), terminal, cancellation);
        files.Write(_output.Path(line), path => TensorFile.Write(path, data.WithHistory(Words.Command(line)), cancellation));
        var summary = new Summary().Line("Shape", Words.Sizes(data.Shape)).Line("Wrote", _output.Path(line));
        summary.WarnIf(
            !new OutputFile(_output.Path(line)).KeepsGaps(data) && data.ToDense().Values.Contains(double.NaN),
            "gaps-lost",
            "The picture has no way to mark a gap, so the gaps are black.",
            "A .tif file keeps them.");
        summary.Print(terminal, asJson: false);
    }
}
