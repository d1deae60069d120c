using BayesTucker.IO.Metadata;
using BayesTucker.IO.NetCdf;
using CsCheck;

namespace BayesTucker.IO.Tests;

public class NetCdfTests : FileTests
{
    private const string Field = """
        import netCDF4, numpy as np
        x = np.arange(24.).reshape(2, 3, 4)
        def field(path, form, time='f8', start=0):
            with netCDF4.Dataset(path, 'w', format=form) as file:
                file.title = 'Albor\u00e1n'
                for name, size in ('time', None), ('lat', 3), ('lon', 4), ('ends', 2):
                    file.createDimension(name, size)
                def add(name, kind, axes, values, **attributes):
                    file.createVariable(name, kind, axes).setncatts(attributes)
                    file[name][...] = values
                unit = 'nanoseconds' if start else 'hours'
                add('time', time, 'time', [start, start + 6], units=unit + ' since 2020-01-01', bounds='span')
                add('span', 'f8', ('time', 'ends'), [[-3, 3], [3, 9]])
                add('lat', 'f4', 'lat', [35.1, 35.2, 35.3], units='degrees_north')
                add('lon', 'i2', 'lon', [0, .5, 1, 1.5], scale_factor=.5)
                add('depth', 'i2', ('lat', 'lon'), x[0])
                add('crs', 'i4', (), 0, grid_mapping_name='latitude_longitude')
                add('sea', 'i1', ('lon', 'lat'), x[0].T != 5)
                add('sst', 'i2', ('time', 'lat', 'lon'), x, units='\u00b0C', scale_factor=.5, valid_max=np.int16(44),
                    coordinates='depth', grid_mapping='crs')

        """;

    [Fact]
    public void A_field_comes_back_with_its_coordinates_and_attributes_and_without_its_land()
    {
        Python.Run(Field + """
            field('a.nc', 'NETCDF3_CLASSIC')
            field('b.nc', 'NETCDF4', 'i8')
            field('c.nc', 'NETCDF4', 'i8', 2**60 + 1)
            """, Folder);
        foreach (string name in (string[])["a.nc", "b.nc", "c.nc"])
        {
            var data = TensorFile.Read(At(name), new() { DomainVariable = "sea" });
            data.Modes.Select(mode => mode.Name).Should().Equal("time", "lat", "lon");
            data.Modes[1].Labels.Should().Equal("35.1", "35.2", "35.3");
            data.Modes[2].Labels.Should().Equal("0", "0.5", "1", "1.5");
            data.Dense.ToArray().Index().Where(e => double.IsNaN(e.Item)).Select(e => e.Index).Should().Equal(5, 17, 23);
            TensorFile.Write(At("out-" + name), DenseTensor.FromFunction([2, 3, 4], i => Counting[i] + 100.25), like: data);
        }

        TensorFile.Read(At("b.nc")).Modes[0].Labels.Should().Equal("2020-01-01T00:00:00", "2020-01-01T06:00:00");
        Python.Run(Field + """
            for name, form in ('a.nc', 'OFFSET'), ('b.nc', 'OFFSET'), ('c.nc', 'DATA'):
                old, new = netCDF4.Dataset(name), netCDF4.Dataset('out-' + name)
                assert new.file_format == 'NETCDF3_64BIT_' + form and new.title == old.title and new.dimensions['time'].isunlimited()
                for kept in 'time', 'span', 'lat', 'lon', 'depth', 'crs':
                    assert new[kept][:].tolist() == old[kept][:].tolist() and new[kept].__dict__ == old[kept].__dict__, kept
                assert set(new['sst'].ncattrs()) == {'_FillValue', 'units', 'coordinates', 'grid_mapping'}
                assert new['sst'].units == '\u00b0C' and new['sst'].dimensions == old['sst'].dimensions
                assert new['sst'][:].tolist() == np.ma.array(x + 100.25, mask=x % 12 == 5).tolist()
            """, Folder);
    }

    [Fact]
    public void Stations_keep_their_names_in_any_script()
    {
        Python.Run("""
            import netCDF4, numpy as np
            with netCDF4.Dataset('a.nc', 'w') as file:
                file.createDimension('station', 2)
                file.createVariable('station', str, 'station')[:] = np.array(['Z\u00fcrich', '\u6771\u4eac'], object)
                group = file.createGroup('gauges')
                group.createDimension('day', 3)
                group.createVariable('rain', 'f4', ('station', 'day'))[:] = 1
            """, Folder);
        var data = TensorFile.Read(At("a.nc"));
        data.Modes[0].Labels.Should().Equal("Zürich", "東京");
        TensorFile.Write(At("b.nc"), data);
        Python.Run("""
            import netCDF4
            file = netCDF4.Dataset('b.nc')
            assert [row.tobytes().rstrip(b'\0').decode() for row in file['station'][:].data] == ['Z\u00fcrich', '\u6771\u4eac']
            assert file['rain'].dimensions == ('station', 'day')
            """, Folder);
    }

    [Theory]
    [InlineData("days since 2000-1-1", "standard", 59, "2000-02-29")]
    [InlineData("hours since 1900-01-01 00:00:00.0", "gregorian", 1_051_902, "2020-01-01T06:00:00")]
    [InlineData("hours since 1-1-1 00:00:0.0", "standard", 17_067_072, "1948-01-01")]
    [InlineData("seconds since 1992-10-8 15:15:42.5 -6:00", "standard", 0, "1992-10-08T21:15:42.5Z")]
    [InlineData("days since 2000-01-01", "360_day", 59, null)]
    [InlineData("months since 2000-01-01", "standard", 2, null)]
    [InlineData("days since 2000-13-01", "standard", 2, null)]
    [InlineData("days since 2000-01-01", "standard", 1e300, null)]
    public void Times_become_dates_only_in_the_everyday_calendar(string units, string calendar, double count, string? date)
    {
        var header =
            new VariableHeader("time", [], [NetCdfAttribute.Of("units", units), NetCdfAttribute.Of("calendar", calendar)]);
        (CfTime.Labels(header, [count])?.Single()).Should().Be(date);
    }

    [Fact]
    public void Any_tensor_reads_back_the_same() =>
        ForAll(Gen.Select(Gen.Int[1, 4].Array[2, 4], Gen.Int), 30, sample =>
        {
            var random = new Random(sample.Item2);
            var tensor = DenseTensor.FromFunction(sample.Item1, _ => random.Next(4) == 0 ? double.NaN : random.NextDouble());
            ShouldHold(TensorFile.Read(Save("x.nc", tensor)), tensor);
        });

    [Fact]
    public void Names_that_netCDF_forbids_or_that_clash_are_mended()
    {
        TensorFile.Write(At("x.nc"), new TensorData(Counting, [new("value", ["a", "b"]), new("m/s"), new("value")]));
        var data = TensorFile.Read(At("x.nc"));
        data.Modes.Select(mode => mode.Name).Append(data.Variable).Should().Equal("value", "m_s", "value_2", "value_3");
    }
}
