using BayesTucker.Constraints;
using BayesTucker.Datasets;
using CsCheck;
using static BayesTucker.Tests.Constraints.Logger;

namespace BayesTucker.Tests.Constraints;

public class MaxGapTests
{
    private const int Hours = 240;

    /// <summary>Gaps of six and of seven hours, and a channel with no reading.</summary>
    private static readonly DenseTensor Data = Truth(Hours, 7, channels: 4).With((t, c) =>
        (c == 0 && t is >= 20 and < 26) || (c == 1 && t is >= 210 and < 217) || c == 3 ? double.NaN : null);

    [Fact]
    public void A_cell_stays_empty_exactly_if_its_run_of_gaps_is_too_long() =>
        Gen.Select(Gen.Bool.Array[36], Gen.Int[0, 13]).Where((seen, _) => seen.Contains(true)).Sample((seen, most) =>
        {
            // Three days of four hours, with the three channels between the two modes of time.
            bool IsSeen(int step, int channel) => seen[(12 * channel) + step];
            var data = DenseTensor.FromFunction([3, 3, 4], i => IsSeen((4 * i[0]) + i[2], i[1]) ? 1 : double.NaN);
            var found = LongGaps.Find(Dataset.Of(SparseTensor.FromDense(data)), new GapLimit(most, 2, 0));
            foreach (var (step, channel) in Enumerable.Range(0, 36).Select(k => (k % 12, k / 12)))
            {
                int run = Enumerable.Range(step, 12 - step).TakeWhile(t => !IsSeen(t, channel)).Count()
                    + Enumerable.Range(0, step).Reverse().TakeWhile(t => !IsSeen(t, channel)).Count();
                found.Holds([step / 4, channel, step % 4]).Should().Be(!IsSeen(step, channel) && (run > most || run == 12));
            }
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_answer_leaves_the_same_gaps_empty(bool isAuto)
    {
        var options = (isAuto ? Quick : new() { MaxIterations = 20 }) with { MaxGap = new(6) };
        var estimate = Tucker.Fit(Data, options).Reloaded();
        DenseTensor[] answers = [estimate.Fill(Data), estimate.PredictStd(), estimate.Impute(Data, 1).Single()];

        answers.Select(Empty).Should().AllBeEquivalentTo(new[] { 0, 7, 0, Hours });
        estimate.Predict(212, 1).Mean.Should().Be(double.NaN);
        estimate.WarningDetails.Should().NotContain(warning => warning.Code.EndsWith("slices"), "those slices are not filled");
        estimate.WarningDetails.Should().Contain(warning => warning.Code == "unfilled" && warning.Message.Contains("247"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void New_slices_and_updates_have_their_own_gaps_measured(bool isAuto)
    {
        var old = Tucker.Fit(Data.Rows(0, 168), (isAuto ? Quick : new() { MaxIterations = 20 }) with { MaxGap = new(6) });
        var slices = Data.Rows(168, 72);

        Empty(Tucker.Project(old, slices, 0).Estimate.Fill(slices)).Should().Equal(0, 7, 0, 72);
        Empty(Tucker.Update(old, Data).Estimate.Fill(Data)).Should().Equal(0, 7, 0, Hours);
    }

    [Fact]
    public void An_evaluation_scores_only_what_is_filled()
    {
        var (data, options) = (Truth(Hours, 8, channels: 3), new TuckerOptions { MaxIterations = 10 });
        Evaluation With(GapLimit? limit) => Tucker.Evaluate(data, options with { MaxGap = limit }, new() { Share = 0.3 });
        var (all, single) = (With(null), With(new(1, 0)));

        // Both neighbours of a hidden entry stay with probability 0.7².
        ((double)single.HiddenCount / all.HiddenCount).Should().BeApproximately(0.49, 0.12);
        double.IsFinite(single.Rmse).Should().BeTrue();
        FluentActions.Invoking(() => With(new(0, 0))).Should().Throw<ArgumentException>().WithMessage("Every hidden entry*");
    }

    [Fact]
    public void Data_without_order_is_refused()
    {
        var random = new Random(1);
        var noise = DenseTensor.FromFunction([30, 30], _ => random.Next(10) == 0 ? double.NaN : random.NextDouble());

        FluentActions.Invoking(() => Tucker.Fit(noise, new() { MaxGap = new(3) })).Should().Throw<ArgumentException>()
            .WithMessage("*no mode shows the order*");
    }

    private static int[] Empty(DenseTensor table) => [.. Enumerable.Range(0, 4).Select(c => table.Column(c).Count(double.IsNaN))];
}
