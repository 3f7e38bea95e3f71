namespace MrLbm.Cli.Tests;

/// <summary>Each way to write a table is read right or refused.</summary>
public sealed class TableDialectTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("x,\"p (Pa, gauge)\",u,v\n-1,7,2,9\n1,7,3,9")]
    [InlineData("\"a \"\"b\"\", c\";x;u\n7;-1;2\n7;1;3")]
    [InlineData("x \"wall p\" u v\n-1 7 2 9\n1 7 3 9")]
    [InlineData("# x p [Pa] u v\n-1 7 2 9\n1 7 3 9")]
    [InlineData("# x p (kg / m s^2) u [m/s]\n-1 7 2\n1 7 3")]
    [InlineData("x,f(a,b),u,v\n-1,7,2,9,\n1,7,3,9,")]
    [InlineData("x\twall p\tu\n-1\t7\t2\n1\t\t3")]
    [InlineData("X,x,u\n1,-1,2\n2,1,3")]
    [InlineData("X,u\n-1,2\n1,3")]
    [InlineData("\"\",\"x\",\"u\"\n\"1\",-1,2\n\"2\",1,3")]
    public void ANameMayHoldASeparator(string text) => AssertTwoRows(text);

    [Theory]
    [InlineData("x,u\n# a 2\" pipe\n-1,2\n# \"a 3 pipe\n1,3")]
    [InlineData("x,u,pipe\n-1,2,2\" wide\n1,3,3\" wide")]
    [InlineData("x,u\n-1,2 # 2\", or so\n1,3, # 3\"")]
    [InlineData("x u # velocity\n-1 2 # \"left\n1 3 #right\"")]
    [InlineData("x,note,u\n-1,\"one,\n# two\n\n3, four\",2\n1,\"big\" pipe,3")]
    [InlineData("id,x,u\n\"#1\",-1,2\npipe #2,1,3")]
    [InlineData(",x,u\n0,-1,2\n#1,0,7\n2,1,3")]
    [InlineData("x,u\n\"# left, right\",\n-1,2\n#0,7\n1,3")]
    [InlineData("x u colour\n-1 2 #ff0000\n1 3 #00ff00")]
    public void QuotesAndCommentsHideNoRow(string text) => AssertTwoRows(text);

    [Theory]
    [InlineData("# u, x, v\nx,u,v\n-1,2,9\n1,3,9")]
    [InlineData("x,u,v\n# u,x,v\n-1,2,9\n1,3,9")]
    [InlineData("u, x, and more\nx,u,v\n-1,2,9\n1,3,9")]
    [InlineData("# u against x\n# x u v\n-1 2 9\n1 3 9")]
    [InlineData("# x u v\n# u against x\n-1 2 9\n1 3 9")]
    [InlineData("# x u\n# m m/s\n\n-1 2\n1 3")]
    [InlineData("# Curve title: \"x\"\n# x u type\n-1 2 i\n1 3 i")]
    [InlineData("x grid\nRe 100\nx u\n-1 2\n1 3")]
    [InlineData("2 2\nx u\n-1 2\n1 3")]
    public void TitlesAndCommentsAreNoHeader(string text) => AssertTwoRows(text);

    [Theory]
    [InlineData("x\t\tp\tu\n-1\t7\t\t2\n1.000000\t7\t3")]
    [InlineData("x\tp\tu\n-1\t7\t2\n1 7\t3")]
    [InlineData("x u\tv\n-1\t2 9\n 1 \t 3\t9")]
    [InlineData("\tx\tu\tv\n0\t-1\t2\t\n1\t1\t3\t9")]
    [InlineData("x,u\n-1,2,\n1,3")]
    [InlineData("x,u,\n-1,2,left\n1,3,")]
    [InlineData("x,u,v\n-1,2,9\n1,3,")]
    [InlineData("x,u\r-1,2\r1,3\r\u001a")]
    [InlineData(" x u\n -1.0D+00 0.2D+01\n 1.0D+00 0.3D+01\n")]
    public void SeparatorsMayAlignOrEndARow(string text) => AssertTwoRows(text);

    [Theory]
    [InlineData("x  p  u  v\n-1 7  2  9\n1     3  9", "3: the row has 3 values for the 4 names of line 1")]
    [InlineData("# x wall p u\n-1 7 2\n1 7 3", "2: the row has 3 values for the 4 names")]
    [InlineData("x p [Pa] u\n-1 7 2 9\n1 7 3 9", "2: the row has 4 values for the 3 names")]
    [InlineData("x,p,u,v\n-1,7,2,9\n1,3,9", "3: the row has 3 values")]
    [InlineData("\"x\" \"u\"\n\"1\" -1 2\n\"2\" 1 3", "row.names = FALSE")]
    [InlineData("# x u\n-1,2\n1,3", "2: the row has 1 value for the 2 names of line 1: \"x\", \"u\". Separate")]
    [InlineData("x,u,note\n-1,2,\n1,3,5,", "3: the row has 4 fields and line 2 has 3")]
    [InlineData("x,p,u,v\n-1,7,2,9,\n1,3,9,", "3: the row has 4 fields and line 2 has 5")]
    [InlineData("x p u v note\n-1 7 2 9 a\n1 3 9 run 2", "3: \"run\" stands among the numbers of column v")]
    [InlineData("x p u v\n-1 7 2 9\n1 3 9 #right", "3: \"#right\" stands among")]
    [InlineData("x,p,u,v,w\n-1,7,2,9,5\n1,3,9,5 # a, b", "3: the row has 4 values")]
    [InlineData("x\tp\tu\t\tv\n-1\t\t7\t2\t9", "2: the values are not under their names")]
    [InlineData("x\t\tp\tu\n-1\t7\t2\n1\t\t\t7", "3: line 2 has other tabs than the header")]
    [InlineData("x\tp\tu\n1\t-1\t\t2\n2\t1\t\t3", "2: the row has 4 values for the 3 names")]
    [InlineData("x\tp q\tu\tv\n-1\t7\t8\t2 9", "2: \"2 9\" is several numbers")]
    [InlineData("x,u,note\n-1,2,\"\n0,7,\"\n1,3,a", "2: the row does not end")]
    [InlineData("x u note\n-1 2 \"\n0 7 \"\n1 3 a", "2: the row does not end")]
    [InlineData("x,u,\"p\n(Pa)\"\n-1,2,7", "1: a quote in the header is not closed")]
    [InlineData("x,u,note\n-1,2,\"a\nb\"\n1,?,c", "4: \"?\" in column u")]
    [InlineData("id,x,u\na,-1,2\n#2,0,7\nc,1,3", "3: this may be a comment, or a row")]
    [InlineData("# x,u,v\n# x,v,u\n-1,2,9", "1: this line and line 2 could both be the header")]
    [InlineData("# u against x\n-1 2 9\n1 3 9", "1: this line reads like a title")]
    [InlineData("0,7\nx,u\n-1,2\n1,3", "1: this row stands above the header")]
    [InlineData("x,u\n?,7\n# x,u\n-1,2\n1,3", "2: \"?\" in column x")]
    [InlineData("x,u\nm,m/s\n-1,2\n1,3", "2: \"m\" in column x")]
    [InlineData("x,u\n-1,\"1,200\"", "2: 1,200 in column u has a comma. Write 1200 or 1.200")]
    [InlineData("x;p;u\n-1;0,5;1.200\n1;7;3", "2: the point of 1.200 in column u may separate thousands")]
    [InlineData(
        "x u\n-1 2.0e-01\n2 2.1e-01\n3 2.2e-01\n4 2.3e-01\n5 2.4e-01\n"
            + "6 2.5e-01\n7 2.6e-01\n8 2.7e-01\n9 2.8e-01\n1 3.0",
        "11: the file seems cut off")]
    [InlineData("#\tx\tu\tv\n-1\t-2\t7\t\n1\t3\t7\t\n", "1: the first column has no name and v has no values")]
    [InlineData(",x,u,v\n-1,-2,7,\n1,3,7,\n", "1: the first column has no name and v has no values")]
    public void ATableThatCouldBeMisreadIsRefused(string text, string message)
    {
        string? fault;
        try
        {
            fault = Read(text).Faults.GetValueOrDefault("u");
        }
        catch (InputException exception)
        {
            fault = exception.Message;
        }

        Assert.Contains(message, fault);
    }

    [Fact]
    public void ALineBreakOfTwoCharactersIsOneWhereverItFalls()
    {
        const int Count = 50_000;
        var table = Read("x,u\r\n" + string.Concat(Enumerable.Range(0, Count).Select(row => $"{row},12\r\n")));

        Assert.Equal(Enumerable.Range(2, Count), table.Lines.Select(line => (int)line));
        Assert.Equal(Enumerable.Range(0, Count).Select(row => (double)row), table.Columns["x"]);
    }

    [Fact]
    public void ATableInAnyDialectIsReadBack()
    {
        for (var seed = 0; seed < 2000; seed++)
        {
            var written = new RandomTable(seed);
            var text = written.Text();
            var exception = Record.Exception(() =>
            {
                var table = Read(text, written.Axes);
                Assert.Equal(written.Lines, table.Lines.Select(line => (int)line));
                foreach (var (name, values) in written.Numbers)
                {
                    Assert.Equal(values, table.Columns[name]);
                    Assert.DoesNotContain(name, table.Faults);
                }
            });
            Assert.True(exception is null, $"Seed {seed}: {exception?.Message}\n{text}");
        }
    }

    [Fact]
    public void ADamagedTableIsRefusedOrReadRight()
    {
        var (refused, read) = (0, 0);
        for (var seed = 0; seed < 5000; seed++)
        {
            var written = new RandomTable(seed);
            written.Damage();
            var text = written.Text();
            try
            {
                var table = Read(text, written.Axes);

                // A case that needs a missing or a faulty column is refused.
                foreach (var (name, values) in written.Numbers)
                {
                    if (table.Columns.TryGetValue(name, out var column) && !table.Faults.ContainsKey(name))
                        Assert.True(values.SequenceEqual(column), $"Seed {seed}: {name} is misread.\n{text}");
                }

                read++;
            }
            catch (InputException exception)
            {
                Assert.Matches(@"data\.csv(:\d+: |: no header)", exception.Message);
                refused++;
            }
        }

        Assert.True(refused > 500 && read > 500, $"{refused} were refused and {read} read.");
    }

    private CsvTable Read(string text, string[]? axes = null) =>
        CsvTable.Read(workspace.Write("data.csv", text), axes ?? ["x"]);

    private void AssertTwoRows(string text)
    {
        var table = Read(text);

        Assert.Equal([-1, 1], table.Columns["x"]);
        Assert.Equal([2, 3], table.Columns["u"]);
        Assert.DoesNotContain("u", table.Faults);
    }
}
