namespace BayesTucker.IO.Tests.Formats;

public class LandscapeTests : FileTests
{
    public const string CaryPairs =
        "s_EX_250.00,,s_EX_260.00,,\nWavelength (nm),Intensity (a.u.),Wavelength (nm),Intensity (a.u.),\n" +
        "300,1,300,2,\n310,3,310,4,\n320,5,320,6,\n330,7,330,8,\n\ns_EX_250.00\nScan rate (nm/min),600\n";

    public const string CaryColumns =
        "Wavelength (nm),Intensity (a.u.),Z Axis,\n,s_EX_250.00,s_EX_260.00\n,1,2\n300,1,2\n310,3,4\n320,5,6\n330,7,8\n";

    public const string CarySamples =
        "Wavelength (nm),Intensity (a.u.),Z Axis,\n,p_EX_250.00,w_EX_250.00,p_EX_260.00,w_EX_260.00\n300,1,5,2,6\n310,3,7,4,8\n";

    public const string Aqualog =
        "Sample - Blank\t250\t260\nnm\t\t\nNormalized by 2.500\t\t\n300\t1\t2\n310\t3\t4\n320\t5\t6\n330\t7\t8\n";

    public const string Shimadzu = "300.0  \t1.0  \n310.0  \t3.0  \n320.0  \t5.0  \n330.0  \t7.0  \n" +
        "300.0  \t2.0  \n310.0  \t4.0  \n320.0  \t6.0  \n330.0  \t8.0  \n";

    [Theory]
    [InlineData("pairs.csv", CaryPairs)]
    [InlineData("columns.csv", CaryColumns)]
    [InlineData("aqualog.dat", Aqualog)]
    [InlineData("scans.txt", Shimadzu)]
    public void An_instrument_s_export_is_emission_by_excitation(string name, string text)
    {
        var data = TensorFile.Read(Save(name, text));

        ShouldHold(data, DenseTensor.Wrap([1, 2, 3, 4, 5, 6, 7, 8], 4, 2));
        data.Modes[0].Labels.Select(double.Parse).Should().Equal(300, 310, 320, 330);
    }

    [Fact]
    public void Scans_of_several_samples_make_a_mode_of_samples()
    {
        var data = TensorFile.Read(Save("samples.csv", CarySamples));

        ShouldHold(data, DenseTensor.Wrap([1, 2, 3, 4, 5, 6, 7, 8], 2, 2, 2));
        data.Modes.Select(mode => string.Join(' ', mode.Labels)).Should().Equal("p w", "300 310", "250 260");
    }

    [Fact]
    public void A_corner_may_be_spelt_as_a_gap() => ShouldHold(
        TensorFile.Read(Save("r.csv", "NA,250,275,300\n340,1,2.5,NA\n360,4,3,9\n380,2,8,1\n")),
        DenseTensor.Wrap([1, 2.5, double.NaN, 4, 3, 9, 2, 8, 1], 3, 3));

    [Fact]
    public void A_folder_is_stacked_in_natural_order_and_its_scatter_is_hidden()
    {
        Save("pond10.csv", ",300,350,400\n300,5,6,1\n334,7,8,1\n450,9,1,1\n600,2,3,1\n");
        Save("pond2.csv", ",300,350,400\n300,1,2,1\n334,3,4,1\n450,5,6,1\n600,7,8,1\n");

        var data = TensorFile.Read(Folder, new() { Scatter = 5 });

        data.Modes[0].Labels.Should().Equal("pond2", "pond10");

        // Light of 300 nm is scattered at 300 nm and 600 nm, and by water at 334 nm.
        Enumerable.Range(0, 4).Select(emission => data.ToDense()[0, emission, 0])
            .Should().Equal(double.NaN, double.NaN, 5, double.NaN);
    }

    [Fact]
    public void A_file_on_another_grid_is_refused_by_name()
    {
        Save("a.csv", ",250,260,280\n300,1,2,1\n310,3,4,1\n320,2,1,2\n");
        Save("b.csv", ",250,270,280\n300,1,2,1\n310,3,4,1\n320,2,1,2\n");
        FluentActions.Invoking(() => TensorFile.Read(Folder)).Should().Throw<TensorFormatException>().WithMessage("*b.csv*");
    }
}
