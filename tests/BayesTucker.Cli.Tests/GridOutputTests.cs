namespace BayesTucker.Cli.Tests;

public class GridOutputTests : ToolTests
{
    [Fact]
    public void One_netCDF_file_holds_what_several_files_would()
    {
        Succeed("complete gappy.npy --max-rank 3 --out all.nc --std all.nc --quantile 0.9=all.nc --mark-filled --model m.npz");
        Succeed("export m.npz --std std.npy --quantile 0.9=high.npy");
        double[] Variable(string suffix) =>
            TensorFile.Read(At("all.nc"), new() { Variable = "value" + suffix }).ToDense().ToArray();

        RmsError(Read("all.nc"), Truth).Should().BeLessThan(NoiseStd);
        Variable("_standard_error").Should().Equal(Read("std.npy").ToArray());
        Variable("_quantile_0_9").Should().Equal(Read("high.npy").ToArray());
        Variable("_status_flag").Should().Equal(Gappy.ToArray().Select(value => double.IsNaN(value) ? 1.0 : 0));
        File.ReadAllText(At("all.nc")).Should().Contain("Z: bayestucker complete ");
    }

    [Fact]
    public void Only_a_netCDF_file_can_be_named_twice() =>
        Run("complete gappy.npy --out all.npy --std all.npy").Messages.Should().Contain("would write over");
}
