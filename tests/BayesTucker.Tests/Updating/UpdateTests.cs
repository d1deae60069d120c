using BayesTucker.IO;
using BayesTucker.Tests.Neighbours;
using BayesTucker.Tests.NewSamples;
using static BayesTucker.Tests.Neighbours.Sensors;

namespace BayesTucker.Tests.Updating;

public class UpdateTests
{
    private static readonly DenseTensor Truth = Days(70), Gappy = Truth.WithOutages();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Thirty_updates_drift_neither_in_error_nor_in_size(bool auto)
    {
        var options = OneThread with { Auto = auto };
        var estimate = Tucker.Fit(Gappy.Slices(0, Enumerable.Range(0, 40)), options);
        for (int days = 41; days <= 70; days++)
        {
            var update = Tucker.Update(estimate, Gappy.Slices(0, Enumerable.Range(0, days)), new() { Threads = 1 });
            update.Added[0].Should().Equal(days - 1);
            update.ChoseAfresh.Should().BeNull();
            estimate = update.Estimate;
        }

        var fresh = Tucker.Fit(Gappy, options);
        estimate.Fill(Gappy).RmsError(Truth, Gappy.Gaps())
            .Should().BeLessThan(1.1 * fresh.Fill(Gappy).RmsError(Truth, Gappy.Gaps()));
        SavedSize(estimate).Should().BeLessThan(1.5 * SavedSize(fresh));
    }

    [Fact]
    public void A_new_sensor_may_come_before_the_old_ones()
    {
        var old = Tucker.CompleteAuto(Gappy.Slices(2, [1, 2, 3, 4, 5]), OneThread);

        var update = Tucker.Update(old, Gappy, new() { Places = [null, null, [1, 2, 3, 4, 5]], Threads = 1 });

        update.Added[2].Should().Equal(0);
        update.Estimate.Fill(Gappy).RmsError(Truth, Gappy.Gaps())
            .Should().BeLessThan(1.1 * Tucker.CompleteAuto(Gappy, OneThread).Fill(Gappy).RmsError(Truth, Gappy.Gaps()));
    }

    [Fact]
    public void The_rank_grows_with_a_new_pattern()
    {
        var signal = LowRank.Signal([40, 20, 20], 2, seed: 1);
        var other = LowRank.Signal([40, 20, 20], 1, seed: 2);
        var data = signal.Map((i, x) => i[0] < 30 ? x : x + other[i]).Observed(0.05, 0.2, seed: 3);
        var old = Tucker.Complete(data.Slices(0, Enumerable.Range(0, 30)), OneThread);

        old.Rank.Should().Equal(2, 2, 2);
        ((TuckerModel)Tucker.Update(old, data).Estimate).Rank.Should().Equal(3, 3, 3);
    }

    [Fact]
    public void A_blend_is_chosen_afresh_once_the_data_has_doubled() =>
        Tucker.Update(Tucker.CompleteAuto(Gappy.Slices(0, Enumerable.Range(0, 20)), OneThread), Gappy).ChoseAfresh
            .Should().NotBeNull();

    [Fact]
    public void Data_that_has_shrunk_is_refused() =>
        FluentActions.Invoking(() => Tucker.Update(Tucker.Complete(Gappy, OneThread), Gappy.Slices(2, [0, 1])))
            .Should().Throw<ArgumentException>().WithMessage("*mode 2*");

    [Fact]
    public void New_days_with_outages_get_intervals_that_hold()
    {
        var blend = Tucker.CompleteAuto(Gappy.Slices(0, Enumerable.Range(0, 40)), OneThread);
        var (days, truth) = (Gappy.Slices(0, Enumerable.Range(40, 30)), Truth.Slices(0, Enumerable.Range(40, 30)));

        Tucker.Project(blend, days, 0).Estimate.Predict(days.Gaps()).Coverage(truth, days.Gaps()).Should().BeInRange(0.9, 0.985);
    }

    private static double SavedSize(ITensorEstimate estimate)
    {
        var folder = Directory.CreateTempSubdirectory("bayestucker-");
        estimate.SaveAs(Path.Combine(folder.FullName, "model.npz"));
        long size = folder.GetFiles().Single().Length;
        folder.Delete(recursive: true);
        return size;
    }
}
