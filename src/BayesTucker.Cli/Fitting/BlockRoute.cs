using System.CommandLine;
using BayesTucker.Cli.Arguments;

namespace BayesTucker.Cli.Fitting;

/// <summary><c>--block</c>: a model for each block.</summary>
internal sealed class BlockRoute : FitRoute
{
    private readonly ValueOption
        _block = new("--block", "auto|B[,B...]", "Fit block by block, as suits images and volumes. A stopped run resumes."),
        _overlap = new("--overlap", "N[,N...]", "The indices that neighbouring blocks share. [default: 0 for a given size]");

    public BlockRoute() => _overlap.Validators.Add(result =>
    {
        if (result.GetResult(_block) is null)
        {
            result.AddError($"{_overlap.Name} needs {_block.Name}.");
        }
    });

    public override IReadOnlyList<Option> Options => [_block, _overlap];

    public override bool GivesModel => false;

    /// <summary>Every cell of the data, with what the goal takes an unlisted one for.</summary>
    public static DenseTensor Cells(FitJob job) => job.Data.ToDense(absent: job.Goal == Goal.Decompose ? 0 : double.NaN);

    public BlockOptions Blocks(ParseResult line) => new()
    {
        Size = _block.Text(line)!.Equals("auto", StringComparison.OrdinalIgnoreCase) ? null : _block.Integers(line, least: 1),
        Overlap = _overlap.Integers(line, least: 0),
    };

    public override Estimate Fit(FitJob job, ParseResult line) => new BlocksEstimate(Tucker.CompleteInBlocks(
        Cells(job), Blocks(line), job.Options, job.Progress as IProgress<BlockProgress>, job.Cancellation));
}
