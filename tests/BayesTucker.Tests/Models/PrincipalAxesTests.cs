using BayesTucker.Tests.Fitting;

namespace BayesTucker.Tests.Models;

public class PrincipalAxesTests
{
    [Theory]
    [InlineData(0, false)]
    [InlineData(0.4, false)]
    [InlineData(0.4, true)]
    public void Truncation_is_the_truncated_HOSVD_of_the_reconstruction(double missing, bool isSmooth)
    {
        // A weak signal of full rank in the short mode lies on a strong one, so that the precisions span decades.
        int[] shape = [4, 40, 24];
        var strong = Planted.Of(shape, [2, 2, 2], 0.001, missing, 1, smoothMode: 1);
        var weak = Planted.Of(shape, [4, 5, 5], seed: 2);
        var data = strong.Data.Map((i, x) => x + (0.02 * weak.Signal[i]));
        var model = Tucker.Complete(data, Planted.OneThread with { Smoothing = isSmooth ? Smoothing.Auto : Smoothing.None });

        var expected = ClassicTucker.Hosvd(model.Reconstruct(), [2, 2, 2]).Reconstruct();
        model.Truncate(2, 2, 2).Reconstruct().RelativeError(expected).Should().BeLessThan(1e-6);
        model.RankForShare(0.999).Should().Equal(2, 2, 2);
    }
}
