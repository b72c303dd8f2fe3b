#include <iostream>
#include <thread>

int main() {
	for (std::string word; std::cin >> word && word != "eog";) {
		if (word == "dowhat") std::thread([] { std::cout << "wild" << std::endl; }).join();
	}
}
