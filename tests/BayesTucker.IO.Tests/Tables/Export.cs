using System.Globalization;

namespace BayesTucker.IO.Tests.Tables;

/// <summary>An invented record of two quantities, laid out as some logger or weather service lays out its own.</summary>
/// <param name="Head">The lines above the data.</param>
/// <param name="Row">
/// The format of an hour: {0} is its time, {1} and {2} the readings, {3} its number from 1, {4} the time an hour later, {5} a
/// flag, {6} the day of the year and {7} the seconds since 1970.
/// </param>
/// <param name="Gap">How the one reading that is missing is spelt.</param>
/// <param name="Foot">The lines below the data.</param>
public sealed record Export(string Head, string Row, string Gap = "", string Foot = "")
{
    private const int GapHour = 5;

    private static readonly DateTime Start = new(2024, 2, 28, 0, 0, 0, DateTimeKind.Utc);

    private static readonly Dictionary<string, Export> All = new()
    {
        ["TOA5"] = new(
            "\"TOA5\",\"mast\",\"CR6\",\"41\",\"Std.9\",\"CPU:m.CR6\",\"77\",\"Hour\"\n\"TIMESTAMP\",\"RECORD\",\"T\",\"RH\"\n" +
            "\"TS\",\"RN\",\"degC\",\"%\"\n\"\",\"\",\"Avg\",\"Smp\"\n",
            "\"{0:yyyy-MM-dd HH:mm:ss}\",{3},{1},{2}", "\"NAN\""),
        ["TOA5 through a spreadsheet"] = new(
            "TOA5,mast,CR6,41,Std.9,CPU:m.CR6,77,Hour\nTIMESTAMP,RECORD,T,RH,,,,\nTS,RN,degC,%,,,,\n,,Avg,Smp,,,,\n",
            "{0:M/d/yyyy H:mm},{3},{1},{2},,,,", "NAN"),
        ["rdb"] = new(
            "# A gauge, \"invented\n#\nagency_cd\tsite_no\tdatetime\ttz_cd\t7_00065\t7_00065_cd\t8_00060\t8_00060_cd\n" +
            "5s\t15s\t20d\t6s\t14n\t10s\t14n\t10s\n",
            "USGS\t00000007\t{0:yyyy-MM-dd HH:mm}\tEST\t{1}\t{5}\t{2}\t{5}", "Ice")
        { Options = new() { MissingWords = ["ice"], Skip = 1 } },
        ["InfluxDB"] = new(
            "#group,false,false,true,true,false,false,true,true\n" +
            "#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,dateTime:RFC3339,double,string,string\n" +
            "#default,_result,,,,,,,\n,result,table,_start,_stop,_time,_value,_field,_measurement\n",
            ",,0,2024-02-01T00:00:00Z,2024-04-01T00:00:00Z,{0:s}Z,{1},a,air\n" +
            ",,1,2024-02-01T00:00:00Z,2024-04-01T00:00:00Z,{0:s}Z,{2},b,air"),
        ["nanoseconds"] = new("name,time,a,b\n", "air,{7}000000000,{1},{2}"),
        ["DWD"] = new("STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor\n", "         44;{0:yyyyMMddHH};    3;{1,6};{2,6};eor", "-999")
        { Options = new() { Missing = -999 } },
        ["EPW"] = new(
            "LOCATION,Nowhere,-,XXX,made,000000,10.0,20.0,1.0,5.0\nDESIGN CONDITIONS,0\n" +
            "GROUND TEMPERATURES,1,.5,,,,1,2,3,4,5,6\n" +
            "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\nCOMMENTS 1,invented\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n",
            "{0:yyyy,M,d,H},0,?9?9{5},{1},{2}", "99.9")
        { Options = new() { Missing = 99.9 } },
        ["NDBC"] = new("#YY  MM DD hh mm  ATMP WDIR\n#yr  mo dy hr mn  degC degT\n", "{0:yyyy MM dd HH mm} {1,5} {2,4}", "MM")
        { Options = new() { MissingWords = ["MM"] } },
        ["HOBO"] = new(
            "\"Plot Title: pond\"\n\"#\",\"Date Time, GMT-05:00\",\"Temp, °C (S/N: 1, 2)\",\"RH, %\",\"Stopped\",\"End Of " +
            "File\"\n",
            "{3},{0:MM/dd/yy hh:mm:ss tt},{1},{2}"),
        ["HOBO unquoted"] = new("#,Date-Time (CET),Temp,RH,Started\n", "{3},{0:MM/dd/yyyy HH:mm:ss},{1},{2},"),
        ["FLUXNET"] = new(
            "# Site: XX-Abc,,,,\n# Version: 1-5,,,,\nTIMESTAMP_START,TIMESTAMP_END,TA_F,TA_F_QC,RH\n",
            "{0:yyyyMMddHHmm},{4:yyyyMMddHHmm},{1},0,{2}", "-9999")
        { Options = new() { Missing = -9999 } },
        ["GHCN"] = new(
            "\"STATION\",\"DATE\",\"LATITUDE\",\"LONGITUDE\",\"ELEVATION\",\"NAME\"," +
            "\"T\",\"T_ATTRIBUTES\",\"H\",\"H_ATTRIBUTES\"\n",
            "\"XX001\",\"{0:s}\",\"10.5\",\"-20.25\",\"31.0\",\"FIELD, XX\",\"{1,6}\",\",,{5}\",\"{2,5}\",\",,{5}\""),
        ["KNMI"] = new(
            "SOURCE: AN INSTITUTE\nT = Temperature (in degrees), at 1.50 m\nU = Humidity, in percent, 0=dry, 100=wet, " +
            "rounded\n\n" +
            "# STN,YYYYMMDD,   HH,    T,    U\n\n",
            "  260,{0:yyyyMMdd},    {0:%H},{1,6},{2,5}"),
        ["PVGIS"] = new(
            "Latitude (decimal degrees):\t45.000\nElevation (m):\t250\nmonth,year\n1,2013\n2,2009\ntime(UTC),T2m,RH\n",
            "{0:yyyyMMdd:HHmm},{1},{2}",
            Foot: "\nT2m: 2-m air temperature (degree Celsius)\nRH: humidity, relative\n\nA service, 2001-2024\n"),
        ["NASA POWER"] = new(
            "-BEGIN HEADER-\nDates (month/day/year): 02/28/2024 through 03/01/2024\nLocation: Latitude 10, Longitude 20\n" +
            "-END HEADER-\nYEAR,MO,DY,HR,T2M,RH2M\n",
            "{0:yyyy,M,d,H},{1},{2}"),
        ["NSRDB"] = new(
            "Source,Location ID,City,State,Latitude,Longitude,Time Zone,Elevation\nMade,12,-,-,33.4,-111.9,-7,358\n" +
            "Year,Month,Day,Hour,Minute,GHI,RH,\n",
            "{0:yyyy,M,d,H,m},{1},{2},"),
        ["Open-Meteo"] =
            new("latitude,longitude,elevation\n52.5,13.4,38.0\n\ntime,t (°C),rh (%)\n", "{0:yyyy-MM-ddTHH:mm},{1},{2}"),
        ["ECCC"] = new(
            "Longitude (x),Latitude (y),Station Name,Climate ID,Date/Time (LST),Year,Month,Day,Time (LST),Temp,Temp " +
            "Flag,Hum,Weather\n",
            "-75.67,45.32,FIELD A,6106001,{0:yyyy-MM-dd HH:mm,yyyy,MM,dd,HH:mm},{1},,{2},Fog {5}"),
        ["meter"] = new(
            "Name,A. Person\nAccount,123\n\nTYPE,DATE,START TIME,END TIME,USAGE,PEAK,UNITS,NOTES\n",
            "Electric,{0:yyyy-MM-dd,HH:mm},{4:HH:mm},{1},{2},kWh,"),
        ["day of year"] = new("Year\tDoY\tHour\tT\tH\n-\t-\t-\tdegC\t%\n", "{0:yyyy}\t{6}\t{0:%H}\t{1}\t{2}", "NA"),
        ["array of an old logger"] = new("", "101,{0:yyyy},{6},{0:Hmm},{1},{2}", "-6999")
        { Options = new() { Missing = -6999, TimeColumns = ["1", "2", "3"] } },
        ["date and clock between blanks"] = new("time T H\n", "{0:yyyy-MM-dd HH:mm} {1} {2}", "nan"),
        ["heights below the names"] =
            new("Timestamp,T,H\nHeight,2,10\nUnit,C,%\n", "{0:s},{1},{2}", Foot: "Mean,15.1,60\nMax,21,86\n"),
        ["interval in one cell"] =
            new("MTU,Price,Load,Currency\n", "{0:dd.MM.yyyy HH:mm} - {4:dd.MM.yyyy HH:mm},{1},{2},EUR", "n/e")
            { Options = new() { MissingWords = ["n/e"] } },
        ["reference network"] = new("", "53131 {0:yyyyMMdd HHmm} {4:yyyyMMdd HHmm} {1,7} {2,4}", "-9999.0")
        { Options = new() { Missing = -9999 } },
        ["zone's name"] = new("time,dev,a,b\n", "{0:yyyy-MM-dd HH:mm:ss} CEST,d1,{1},{2}")
        { Options = new() { TimeFormat = "%Y-%m-%d %H:%M:%S %Z" } },
        ["home automation"] = new(
            "entity_id,state,last_changed\n", "sensor.a,{1},{0:s}.000Z\nsensor.b,{2},{0:yyyy-MM-ddTHH:mm}:07.250Z", "unavailable")
        { Options = new() { MissingWords = ["unavailable", "unknown"] } },
    };

    public static TheoryData<string> Names => [.. All.Keys];

    /// <summary>What it needs to be read.</summary>
    public ReadOptions Options { get; init; } = new();

    public static Export Called(string name) => All[name];

    /// <summary>The first quantity has fractions, and the second is whole numbers that repeat, as labels do.</summary>
    public static double Reading(int hour, int channel) =>
        channel == 1 ? 40 + (hour * 13 % 47) : hour == GapHour ? double.NaN : (1001 + (37 * (hour * 7 % 31))) / 100.0;

    /// <param name="hours">The length of the record.</param>
    /// <param name="absent">An hour that has no row.</param>
    /// <param name="fill">What stands in the gap, if it is not one.</param>
    public string Text(int hours, int absent = -1, string fill = null) =>
        Head + string.Concat(Enumerable.Range(0, hours).Where(hour => hour != absent).Select(hour =>
        {
            var time = Start.AddHours(hour);
            string first = hour == GapHour ? fill ?? Gap : Reading(hour, 0).ToString("F2", CultureInfo.InvariantCulture);
            return string.Format(
                CultureInfo.InvariantCulture, Row + "\n", time, first, Reading(hour, 1), hour + 1, time.AddHours(1),
                hour % 7 < 5 ? "A" : "P", time.DayOfYear, new DateTimeOffset(time).ToUnixTimeSeconds());
        })) + Foot;
}
