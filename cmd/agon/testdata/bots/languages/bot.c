#include <stdio.h>
#include <string.h>

int main(void) {
	for (char word[200]; scanf("%199s", word) == 1 && strcmp(word, "eog") != 0;) {
		if (strcmp(word, "dowhat") == 0) {
			printf("wild\n");
			fflush(stdout);
		}
	}
}
