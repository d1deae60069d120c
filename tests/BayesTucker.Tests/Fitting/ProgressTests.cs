using BayesTucker.Tests.NewSamples;

namespace BayesTucker.Tests.Fitting;

/// <summary>A caller who listens only for <see cref="FitProgress"/> hears from every kind of fit.</summary>
public class ProgressTests
{
    private static readonly DenseTensor Signal = LowRank.Signal([12, 12, 8], 2, seed: 1);
    private static readonly DenseTensor Gappy = Signal.Observed(0.05, 0.2, seed: 2);
    private static readonly TuckerOptions InBlocks = new() { Blocks = new() { Size = [6, 6, 8] }, Threads = 2 };

    private readonly Listener _listener = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_fit_in_blocks_reports_each_block(bool auto)
    {
        var result = (BlockResult)Tucker.Fit(Gappy, InBlocks with { Auto = auto }, _listener);
        _listener.Heard.Select(report => (report.Iteration, report.Stage))
            .Should().Equal(Enumerable.Range(1, 4).Select(block => (block, FitStage.Blocks)));
        _listener.Heard.Select(report => report.NoiseStd)
            .Should().BeEquivalentTo(result.Summary.Records.Select(block => block.NoiseStd));
        _listener.Heard.Should().OnlyContain(report => report.Rank.Count == 3);
    }

    [Fact]
    public void An_evaluation_in_blocks_reports_each_block()
    {
        Tucker.Evaluate(Gappy, InBlocks, progress: _listener);
        _listener.Heard.Should().HaveCount(4);
    }

    [Fact]
    public void A_listener_that_counts_blocks_hears_of_them_in_that_form_alone()
    {
        var counter = new BlockCounter();
        Tucker.Fit(Gappy, InBlocks, counter);
        counter.Blocks.Should().Equal(Enumerable.Range(0, 5).Select(finished => new BlockProgress(finished, 4)));
        counter.Heard.Should().BeEmpty();
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 0.2)]
    [InlineData(true, 0)]
    [InlineData(true, 0.2)]
    public void A_whole_fit_and_its_update_report_their_sweeps(bool auto, double missing)
    {
        var data = Signal.Observed(0.05, missing, seed: 2);
        var estimate = Tucker.Fit(data.Slices(0, Enumerable.Range(0, 11)), new() { Auto = auto, Threads = 1 }, _listener);
        _listener.Heard.Should().NotBeEmpty();

        _listener.Heard.Clear();
        Tucker.Update(estimate, data, new() { Threads = 1 }, _listener);
        _listener.Heard.Should().NotBeEmpty();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_share_done_rises_with_every_report_and_stays_below_one(bool auto)
    {
        Tucker.Fit(Gappy, new() { Auto = auto, Threads = 2 }, _listener);
        _listener.Heard.Select(report => report.ShareDone).Should().BeInAscendingOrder().And.OnlyHaveUniqueItems()
            .And.OnlyContain(share => share > 0 && share < 1);
    }

    [Fact]
    public void The_share_of_blocks_is_exact()
    {
        Tucker.Fit(Gappy, InBlocks, _listener);
        _listener.Heard.Select(report => report.ShareDone).Should().Equal(0.25, 0.5, 0.75, 1);
    }

    [Fact]
    public void A_report_equals_its_record_in_the_history() =>
        Tucker.Complete(Gappy, progress: _listener).History.Should().BeSubsetOf(_listener.Heard);

    private class Listener : IProgress<FitProgress>
    {
        public List<FitProgress> Heard { get; } = [];

        public void Report(FitProgress value) => Heard.Add(value);
    }

    private sealed class BlockCounter : Listener, IProgress<BlockProgress>
    {
        public List<BlockProgress> Blocks { get; } = [];

        public void Report(BlockProgress value) => Blocks.Add(value);
    }
}
