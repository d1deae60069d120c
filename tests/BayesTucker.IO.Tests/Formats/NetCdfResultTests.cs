using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Tests;

public class NetCdfResultTests : FileTests
{
    private static readonly string[] Meanings = ["reading", "filled_gap", "spike"];

    private static readonly DenseTensor Codes = DenseTensor.FromFunction([2, 3, 4], i => i.Sum() == 0 ? double.NaN : i[1]);

    /// <summary>A file with all that can lie beside the values.</summary>
    internal static string WriteAll(string path)
    {
        TensorFile.Write(
            path, new TensorData(Counting).WithStd(0.5 * Counting).WithQuantile(0.9, 2 * Counting).WithFlags(Codes, Meanings));
        return path;
    }

    [Fact]
    public void The_values_are_the_obvious_variable_and_the_others_can_be_named()
    {
        WriteAll(At("x.nc"));
        ShouldHold(TensorFile.Read(At("x.nc")), Counting);
        ShouldHold(TensorFile.Read(At("x.nc"), new() { Variable = "value_standard_error" }), 0.5 * Counting);
        ShouldHold(TensorFile.Read(At("x.nc"), new() { Variable = "value_quantile_0_9" }), 2 * Counting);
        ShouldHold(TensorFile.Read(At("x.nc"), new() { Variable = "value_status_flag" }), Codes);
    }

    [Fact]
    public void A_folder_of_files_with_different_times_is_joined_in_their_order()
    {
        Days("a.nc", 3);
        Days("b.nc", 1, 2);
        var joined = TensorFile.Read(Folder);
        ShouldHold(joined, DenseTensor.FromFunction([3, 2, 2], i => (10 * (i[0] + 1)) + i[2]));
        TensorFile.Write(At("all.nc"), joined);
        TensorFile.Read(At("all.nc")).Modes[0].Labels.Should().Equal("2024-01-01", "2024-01-02", "2024-01-03");
        ShouldRefuse(Folder, "a.nc and all.nc both hold 2024-01-03");

        void Days(string name, params int[] days) => TensorFile.Write(At(name), new TensorData(
            DenseTensor.FromFunction([days.Length, 2, 2], i => (10 * days[i[0]]) + i[2]),
            [new("time", days.Select(day => $"2024-01-0{day}")), new("y"), new("x")]));
    }

    [Fact]
    public void NetCDF_reads_the_names_that_CF_asks_for()
    {
        Python.Run("""
            import netCDF4, numpy as np
            with netCDF4.Dataset('in.nc', 'w') as file:
                file.history = 'made'
                sst = file.createVariable('sst', 'f4', [file.createDimension(*d).name for d in zip('tyx', (None, 3, 3))])
                sst.setncatts({'standard_name': 'sea_surface_temperature', 'units': 'K'})
                sst[:] = np.ma.masked_less(np.arange(18.).reshape(2, 3, 3), 4)
            """, Folder);
        var sea = TensorFile.Read(At("in.nc"));
        var filled = DenseTensor.FromFunction([2, 3, 3], i => i.Sum() == 0 ? double.NaN : (9 * i[0]) + (3 * i[1]) + i[2]);
        TensorFile.Write(At("all.nc"), filled, like: sea.MarkingFilled().WithStd(0.5 * filled).WithHistory("fill in.nc"));
        TensorFile.Write(At("flags.nc"), DenseTensor.FromFunction([2, 3, 3], i => i[2]), like: sea.DescribingFlags(Meanings));
        Python.Run("""
            import netCDF4, numpy as np, re
            file = netCDF4.Dataset('all.nc')
            std, flag = (file[name] for name in file['sst'].ancillary_variables.split())
            assert (std.standard_name, std.units) == ('sea_surface_temperature standard_error', 'K')
            assert flag.standard_name == 'status_flag'
            assert (flag.flag_meanings, list(flag.flag_values)) == ('reading filled_gap', [0, 1])
            assert flag.dtype == flag.flag_values.dtype and 'units' not in flag.ncattrs()
            assert flag[:].ravel().tolist() == [None, 1, 1, 1] + [0] * 14 and std[1, 2, 2] == file['sst'][1, 2, 2] / 2 == 8.5
            assert re.match(r'made\n\d{4}-\d\d-\d\dT[\d:]{8}Z: fill in.nc', file.history)
            np.testing.assert_array_equal(netCDF4.Dataset('flags.nc')['sst'][:], np.indices((2, 3, 3))[2])
            """, Folder);
    }

    [Fact]
    public void What_a_file_could_not_say_is_refused()
    {
        var data = new TensorData(Counting);
        FluentActions.Invoking(() => data.WithFlags(Codes, ["two words"]))
            .Should().Throw<ArgumentException>().WithMessage("*one word*");
        FluentActions.Invoking(() => TensorFile.Write(At("x.nc"), data.WithFlags(Codes, ["a", "b"])))
            .Should().Throw<ArgumentException>().WithMessage("A flag is 2*");
        FluentActions.Invoking(() => TensorFile.Write(At("x.npy"), data.WithStd(Counting)))
            .Should().Throw<TensorFormatException>().WithMessage("Only netCDF*");
        Directory.GetFiles(Folder).Should().BeEmpty();
    }

    [Theory]
    [InlineData(0.01, 300, 150, 400, -15000, 10000)]
    [InlineData(-0.01, 300, 150.5, 400, -10000, 14950)]
    [InlineData(1, 1e5, 87000, 115000, -13000, 15000)]
    [InlineData(1e-4, 0, 0, 10000, 0, 10000)]
    [InlineData(1, 30000, -15000, 10000, -15000, 10000)]
    public void A_valid_range_in_floating_point_is_in_the_units_that_make_sense(
        double scale, double offset, double low, double high, double leastStored, double mostStored)
    {
        NetCdfAttribute Numbers(string name, params double[] numbers) => new(name, NetCdfValues.Of(numbers));
        var header = new VariableHeader(
            "v", [], [Numbers("scale_factor", scale), Numbers("add_offset", offset), Numbers("valid_range", low, high)]);
        double[] values = [leastStored - 1, leastStored, 1, 2, mostStored, mostStored + 1];
        new NetCdf.Packing(header, new(Binary.NumberKind.Signed, 2), hasDefaultFill: true).Unpack(values);
        values.Select(double.IsNaN).Should().Equal(true, false, false, false, false, true);
    }
}
