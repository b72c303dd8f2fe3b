import java.nio.file.Files;
import java.util.Scanner;

/** Keeps 160 MB alive and makes garbage, with no heap option. */
public class Bot {
    public static void main(String[] args) throws Exception {
        Files.createTempFile("bot", null);
        long[][] table = new long[2000][10_000];
        for (Scanner in = new Scanner(System.in); in.hasNext();) {
            String word = in.next();
            if (word.equals("eog")) break;
            if (!word.equals("dowhat")) continue;
            for (int i = 0; i < table.length; i += 2) table[i] = new long[10_000];
            System.out.println("wild");
        }
    }
}
